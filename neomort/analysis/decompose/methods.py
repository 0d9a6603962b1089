"""The table of decomposition methods, and the way from a question to the one that answers it."""

from dataclasses import replace

from neomort.analysis.decompose.between import BETWEEN
from neomort.analysis.decompose.kitagawa import KITAGAWA
from neomort.analysis.decompose.method import Method, Split
from neomort.analysis.decompose.regression import REGRESSION
from neomort.analysis.decompose.vaupel_zhang import VAUPEL_ZHANG
from neomort.analysis.fits import Fitter
from neomort.analysis.question import Question
from neomort.analysis.tables import require_deaths
from neomort.errors import ChoiceError, unknown
from neomort.fitting import fit_model
from neomort.lifetable import LifeTable

METHODS = {method.name: method for method in (KITAGAWA, VAUPEL_ZHANG, REGRESSION)}
_UNUSED_MODEL = "This method uses the rates alone: model, timing and weights are unused."


def method_of(question: Question) -> Method:
    """Return the method that a question names. With `between`, it compares two populations."""
    if question.method not in METHODS:
        raise ChoiceError("method", unknown("method", question.method, METHODS))
    return BETWEEN if question.between else METHODS[question.method]


def for_table(question: Question) -> Question:
    """Return the question to select a table with: it keeps the factor that is compared."""
    by, between = question.by, question.between
    if between and by is not None and between.casefold() not in map(str.casefold, by):
        by = (between, *by)
    # A slope's age is a point on a curve, and needs no interval of its own.
    return replace(question, by=by, at=None if method_of(question).slopes else question.at)


def with_defaults(question: Question, table: LifeTable) -> Question:
    """Write in the choices that the data make, so that other tables get the same."""
    require_deaths(table)
    method = method_of(question)
    _refuse_unused_options(question, method)
    return method.with_defaults(question, table)


def split(question: Question, table: LifeTable, fitter: Fitter = fit_model) -> Split:
    """Apply the question's method to the table."""
    method = method_of(question)
    found = method.split(with_defaults(question, table), table, fitter)
    if "model" not in method.options and (question.model or question.timing or question.weights):
        found.notes.append(_UNUSED_MODEL)
    return found


def _refuse_unused_options(question: Question, method: Method) -> None:
    if question.measure != "mean" and "measure" not in method.options:
        message = f"Only Kitagawa's method over age decomposes the measure {question.measure!r}."
        raise ChoiceError("measure", message)
    if question.variance and "variance" not in method.options:
        message = "Hidden frailty is defined for Kitagawa's and Vaupel-Zhang's methods over age."
        raise ChoiceError("variance", f"{message} Leave the variance at 0.")
    if question.between and METHODS[question.method] is not KITAGAWA:
        raise ChoiceError("method", "Only Kitagawa's method compares two populations.")
    if question.between and question.at:
        raise ChoiceError("at", "Two populations are compared over all ages in view. Use ages.")
    if not question.between and (question.from_ or question.to):
        option = "from" if question.from_ else "to"
        raise ChoiceError(option, "From and to are levels of a factor. Name it with between.")
