// A native range input that moves through a list of stops, with a box to type any value in.
(function (neomort) {
  "use strict";

  neomort.Slider = class Slider {
    // A value as a link spells it.
    static write({ stops, written }, value) {
      return written?.[stops.indexOf(value)] ?? String(value);
    }

    // `onMove` hears every value during a drag; `onSet` the one that it ends on.
    constructor(name, onMove, onSet) {
      const { html } = neomort.dom;
      const id = `${name}-range`;
      const described = { "aria-describedby": `${name}-meaning` };
      this.range = html("input", { type: "range", id, min: 0, step: 1, ...described });
      this.box = html("input", { type: "number", step: "any", ...described });
      this.label = html("label", { for: id });
      this.unit = html("span", { class: "unit" });
      this.meaning = html("p", { class: "meaning", id: `${name}-meaning` });
      this.ticks = html("div", { class: "ticks", "aria-hidden": true });
      this.marks = html("div", { class: "marks" });
      this.element = html(
        "div",
        { id: `${name}-slider` },
        html("div", { class: "name" }, this.label, this.unit, this.box),
        this.meaning,
        html("div", { class: "track" }, this.marks, this.range, this.ticks),
      );

      this.range.addEventListener("input", () => {
        this.show(this.stops[this.range.valueAsNumber]);
        onMove(this.value);
      });
      this.range.addEventListener("change", () => onSet(this.value));
      // A drag that ends where it began sends no change event.
      this.range.addEventListener("pointerup", () => onSet(this.value));
      this.box.addEventListener("change", () => {
        const [low, high] = this.limits;
        const typed = this.box.valueAsNumber * this.per;
        this.show(Number.isNaN(typed) ? this.value : Math.min(high, Math.max(low, typed)));
        onSet(this.value);
      });
    }

    // neomort/web/ui/sliders.py describes it. The box shows the value divided by `per`.
    configure({ label, unit, meaning, tone, stops, ticks, limits, per = 1 }, value) {
      Object.assign(this, { stops, limits, per, marked: null });
      this.element.className = `slider tone-${tone}`;
      this.label.textContent = label;
      this.unit.textContent = unit;
      this.meaning.textContent = this.meaning.title = meaning;
      this.range.max = stops.length - 1;
      [this.box.min, this.box.max] = limits.map((limit) => limit / per);
      this.box.setAttribute("aria-label", `${label}, typed`);
      const apart = ([tick], i) => i === 0 || this.#part(tick) - this.#part(ticks[i - 1][0]) > 0.1;
      const labels = ticks.filter(apart).map(([tick, text]) => this.#at(tick, "", text));
      this.ticks.replaceChildren(...labels.filter(Boolean));
      this.show(value);
    }

    show(value) {
      this.value = value;
      const part = Math.min(1, Math.max(0, this.#part(value)));
      this.range.value = Math.round(part * (this.stops.length - 1));
      this.range.style.setProperty("--part", part);
      const shown = value / this.per;
      const short = Number(shown.toPrecision(Math.abs(shown) < 1e4 ? 4 : 7));
      const plain = short === 0 || (Math.abs(short) >= 1e-4 && Math.abs(short) < 1e7);
      this.box.value = plain ? short : Number(shown.toPrecision(4)).toExponential();
      this.range.setAttribute("aria-valuetext", this.box.value);
    }

    inWords() {
      const unit = this.unit.textContent.replace("no unit", "");
      return `${this.label.textContent} ${this.box.value}${unit && ` (${unit})`}`;
    }

    // Points of interest along the track, as { label: value }. The lowest is labelled to its left.
    mark(marks) {
      if (JSON.stringify(marks) === this.marked) return;
      this.marked = JSON.stringify(marks);
      const rising = Object.entries(marks)
        .filter(([, at]) => at > 0)
        .sort((a, b) => a[1] - b[1]);
      const side = (i) => (i === 0 && rising.length > 1 ? "leftward" : "");
      const shown = rising.map(([label, value], i) => this.#at(value, side(i), label));
      this.marks.replaceChildren(...shown.filter(Boolean));
    }

    // How far along the track a value lies; outside 0 to 1 if it is off the track.
    #part(value) {
      const { stops } = this;
      const found = stops.findIndex((stop) => stop >= value);
      const next = found < 0 ? stops.length - 1 : Math.max(1, found);
      const between = (value - stops[next - 1]) / (stops[next] - stops[next - 1]);
      return (next - 1 + between) / (stops.length - 1);
    }

    #at(value, kind, text) {
      const part = this.#part(value);
      if (!(part >= 0 && part <= 1)) return null;
      return neomort.dom.html("span", { class: kind, style: `--part: ${part}` }, text);
    }
  };
})((window.neomort ??= {}));
