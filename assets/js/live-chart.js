// A chart that follows a drag. While the hand moves, an overlay stands in for Plotly's marks and
// the axes hold still; when it rests, Plotly gets the figure, so that hover and axes are right.
(function (neomort) {
  "use strict";

  // A short log axis would show only one or two powers of ten.
  function finerTicks(axis, [low, high]) {
    if (axis.type !== "log" || !axis.tickvals || high - low > 2) return {};
    const powers = [0, 1, 2].map((above) => 10 ** (Math.floor(low) + above));
    const tickvals = powers.flatMap((power) => [power, 2 * power, 5 * power]);
    const written = (tick) =>
      tick
        .toExponential(0)
        .replace(/e\+?(.*)/, "×10<sup>$1</sup>")
        .replace("-", "−");
    return {
      tickvals,
      ticktext: tickvals.map((tick) =>
        tick < 0.0009 ? written(tick) : neomort.format.number(tick),
      ),
    };
  }

  neomort.LiveChart = class LiveChart {
    constructor(graphId) {
      this.id = graphId;
      this.overlay = new neomort.Overlay(graphId);
      this.inSight = true;
      new IntersectionObserver((changes) => {
        this.inSight = changes.at(-1).isIntersecting;
      }).observe(this.overlay.frame);
    }

    // A picture is { ranges: { xaxis, yaxis }, series: { uid: numbers for that trace } }.
    #traces({ series }) {
      return this.template.data.map((trace) => ({ x: [], y: [], ...trace, ...series[trace.uid] }));
    }

    // `draw` makes the picture, given the ranges that it must keep, if any.
    // A chart that is out of sight waits for the rest.
    move(draw) {
      if (!this.inSight) return;
      this.overlay.frame.classList.toggle("dragging", true);
      this.overlay.draw(this.layout, this.#traces(draw(this.ranges)));
      this.resting = false;
    }

    rest(draw, template = this.template) {
      const picture = draw(null);
      this.template = template;
      this.ranges = picture.ranges;
      this.layout = { ...template.layout };
      for (const [axis, range] of Object.entries(picture.ranges)) {
        this.layout[axis] = {
          ...this.layout[axis],
          range,
          ...finerTicks(this.layout[axis], range),
        };
      }
      this.resting = true;
      const uncover = () => {
        if (!this.resting) return;
        this.overlay.frame.classList.remove("dragging");
        this.overlay.clear();
      };
      this.overlay.frame.querySelector(".js-plotly-plot")?.once?.("plotly_afterplot", uncover);
      // Plotly writes into the figure that it is given. A new revision makes it redraw.
      const layout = { ...this.layout, datarevision: performance.now() };
      const figure = structuredClone({ data: this.#traces(picture), layout });
      dash_clientside.set_props(this.id, { figure });
    }
  };
})((window.neomort ??= {}));
