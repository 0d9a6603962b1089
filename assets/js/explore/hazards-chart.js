// What the hazards chart leaves to overlays, because Plotly is slow with hundreds of strata: the
// crowd of points, the age in focus, and the name and marks of the stratum under the pointer.
(function (neomort) {
  "use strict";

  neomort.HazardsChart = class HazardsChart {
    constructor(graphId) {
      this.graphId = graphId;
      this.crowd = new neomort.Overlay(graphId, "underlay");
      this.focusLine = new neomort.Overlay(graphId);
      this.highlight = new neomort.Overlay(graphId);
      this.tip = neomort.dom.html("div", { class: "tip", hidden: "" });
      this.highlight.frame.append(this.tip);
    }

    reset(scene) {
      this.strata = scene.strata;
      ({ data: this.data, layout: this.layout } = dash_component_api.getLayout(
        this.graphId,
      ).props.figure);
      this.crowd.draw(
        this.layout,
        this.data.filter((trace) => trace.visible === false),
      );
      this.position = null;
      this.show(null);
    }

    focus(position) {
      if (position === this.position) return;
      this.position = position;
      const grid = "xaxis2" in this.layout;
      const y = this.layout.yaxis.range.map((power) => 10 ** power);
      const line = {
        mode: "lines",
        x: [position, position],
        y,
        line: { color: "#8a909c90", width: 1 },
      };
      this.focusLine.draw(this.layout, grid ? [] : [line]);
    }

    // `point` is Plotly's, with the stratum's number as its custom data.
    show(point) {
      const stratum = point?.customdata;
      this.tip.hidden = stratum === undefined;
      this.highlight.frame.classList.toggle("pointing", !this.tip.hidden);
      if (this.tip.hidden) return this.highlight.clear();
      this.highlight.draw(this.layout, this.#marksOf(stratum));
      this.#name(stratum, point.bbox);
    }

    #marksOf(stratum) {
      const own = this.data.filter((trace) => trace.customdata?.includes(stratum)).reverse();
      return own.flatMap((trace) => {
        const mine = (_, i) => trace.customdata[i] === stratum;
        const marks = { ...trace, opacity: 1, x: trace.x.filter(mine), y: trace.y.filter(mine) };
        if (trace.mode === "markers") {
          const size = marks.x.length > 100 ? 4 : 7;
          return [
            { ...marks, marker: { ...trace.marker, size, line: { color: "#ffffff", width: 1 } } },
          ];
        }
        return [
          { ...marks, line: { color: "#ffffff", width: 6 } },
          { ...marks, line: { ...trace.line, width: 2.5 } },
        ];
      });
    }

    #name(stratum, { x0, y0 }) {
      const { html } = neomort.dom;
      const { count } = neomort.format;
      const { factors, levels, births, deaths } = this.strata;
      this.tip.replaceChildren(
        ...factors.map((factor, i) =>
          html("p", {}, `${factor}: `, html("b", {}, levels[stratum][i])),
        ),
        html(
          "p",
          { class: "caption" },
          `${count(births[stratum])} ${neomort.nouns.entrants}, ${count(deaths[stratum])} deaths · click to pin`,
        ),
      );
      // The tip opens toward the chart's middle, so that it stays inside.
      const [width, height] = this.highlight.size;
      const away = (at, size) => (at > size / 2 ? "calc(-100% - 14px)" : "14px");
      Object.assign(this.tip.style, {
        left: `${x0}px`,
        top: `${y0}px`,
        translate: `${away(x0, width)} ${away(y0, height)}`,
      });
    }
  };
})((window.neomort ??= {}));
