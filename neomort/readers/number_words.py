"""Numbers that are spelt out, as in `Doce horas`, in English, Spanish and Portuguese."""

import re
import unicodedata
from itertools import pairwise

# From zero up. A slash separates the forms of one number.
_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen",
    "cero un/uno/una dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce "
    "quince dieciseis diecisiete dieciocho diecinueve veinte veintiun/veintiuno/veintiuna "
    "veintidos veintitres veinticuatro veinticinco veintiseis veintisiete veintiocho veintinueve",
    "zero um/uma dois/duas tres quatro cinco seis sete oito nove dez onze doze treze "
    "catorze/quatorze quinze dezesseis/dezasseis dezessete/dezassete dezoito dezenove/dezanove",
)
_TENS = (
    "twenty thirty forty fifty sixty seventy eighty ninety hundred",
    "veinte treinta cuarenta cincuenta sesenta setenta ochenta noventa cien/ciento",
    "vinte trinta quarenta cinquenta sessenta setenta oitenta noventa cem/cento",
)
_VALUES = {
    word: first + step * place
    for languages, first, step in ((_SMALL, 0, 1), (_TENS, 20, 10))
    for numbers in languages
    for place, forms in enumerate(numbers.split())
    for word in forms.split("/")
}
_WORD = rf"(?:{'|'.join(_VALUES)})\b"
_NUMBER = re.compile(rf"\b{_WORD}(?:(?: y | e | |-){_WORD})*")


def without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def with_figures(text: str) -> str:
    """Return lower-case text without accents with its spelt-out numbers as figures."""

    def figures(match: re.Match[str]) -> str:
        parts = [_VALUES[word] for word in re.findall(_WORD, match[0])]
        if parts[:2] == [1, 100]:
            parts = parts[1:]
        # `twenty-one` is one number, but `one-six` is not.
        adds_up = all(a >= 20 and a % 10 == 0 and a > b for a, b in pairwise(parts))
        return str(sum(parts)) if adds_up else "-".join(map(str, parts))

    return _NUMBER.sub(figures, text)
