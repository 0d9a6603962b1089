// Draws Plotly traces as plain SVG over a graph, fast enough for every frame of a drag.
//
// It reads only the figure's own layout (fixed margins, domains and ranges), so it needs none of
// Plotly's internals. It knows lines, closed fills, round markers, text to the right of a point, and
// horizontal bars.
(function (neomort) {
  "use strict";

  const FAR = 1e5; // pixels; browsers lose precision on paths much larger than this

  // A shape describes an element, which `update` makes or changes.
  const shape = (tag, attributes, content = []) => ({ tag, attributes, content });
  const drawnAs = new WeakMap();

  // Only what differs is written, which spares the browser most of its styling and painting.
  function update(parent, shapes) {
    shapes.forEach((next, i) => {
      let node = parent.children[i];
      let last = drawnAs.get(node);
      if (last?.tag !== next.tag) {
        const made = neomort.dom.svg(next.tag);
        if (node) node.replaceWith(made);
        else parent.append(made);
        [node, last] = [made, shape(next.tag, {})];
      }
      for (const name in { ...last.attributes, ...next.attributes }) {
        const value = next.attributes[name];
        if (value === last.attributes[name]) continue;
        if (value === undefined) node.removeAttribute(name);
        else node.setAttribute(name, value);
      }
      if (Array.isArray(next.content)) update(node, next.content);
      else if (next.content !== last.content) node.textContent = next.content;
      drawnAs.set(node, next);
    });
    while (parent.childElementCount > shapes.length) parent.lastElementChild.remove();
  }

  // To a hundredth of a pixel. Whole numbers are written several times as fast as fractions.
  const point = (left, top) => `${Math.round(left * 100)}e-2,${Math.round(top * 100)}e-2`;

  function toPixels(axis, start, length) {
    const [low, high] = axis.range;
    const [from, to] = axis.domain ?? [0, 1];
    const scale = axis.type === "log" ? Math.log10 : (value) => value;
    const at = (part) => start + length * (from + (to - from) * part);
    const pixel = (value) =>
      value === null ? NaN : Math.min(FAR, Math.max(-FAR, at((scale(value) - low) / (high - low))));
    return Object.assign(pixel, { ends: [at(0), at(1)].sort((a, b) => a - b) });
  }

  function linePath(trace, x, y) {
    let path = "";
    let pen = "M";
    trace.x.forEach((value, i) => {
      const [left, top] = [x(value), y(trace.y[i])];
      const gap = Number.isNaN(left + top);
      if (!gap) path += pen + point(left, top);
      pen = gap ? "M" : "L";
    });
    return path;
  }

  function shapes(trace, x, y) {
    const each = (draw) =>
      trace.x.flatMap((value, i) => (value === null || trace.y[i] === null ? [] : [draw(i)]));

    if (trace.type === "bar") {
      const d = each((i) => {
        const [top, bottom] = [-0.5, 0.5].map((side) => y(trace.y[i] + side * trace.width));
        return `M${x(trace.base[i])},${top}H${x(trace.base[i] + trace.x[i])}V${bottom}H${x(trace.base[i])}Z`;
      });
      return [shape("path", { d: d.join(""), fill: trace.marker.color })];
    }
    if (trace.mode === "lines") {
      const { color, width, dash } = trace.line;
      return [
        shape("path", {
          d: linePath(trace, x, y),
          fill: trace.fill ? trace.fillcolor : "none",
          stroke: color,
          "stroke-width": width,
          "stroke-dasharray": dash?.includes("px") ? dash : "none",
        }),
      ];
    }
    if (trace.mode === "markers") {
      const { color, size, line } = trace.marker;
      // Strokes of no length with round caps: one element, however many markers.
      const d = each((i) => `M${point(x(trace.x[i]), y(trace.y[i]))}h0`).join("");
      const dots = (stroke, width) =>
        shape("path", {
          d,
          stroke,
          "stroke-width": width,
          "stroke-linecap": "round",
          "stroke-opacity": trace.opacity ?? 1,
        });
      return line
        ? [dots(line.color, size + line.width), dots(color, size - line.width)]
        : [dots(color, size)];
    }
    if (trace.mode === "text") {
      const { color, size } = trace.textfont;
      const style = { fill: color, "font-size": size };
      return each((i) =>
        shape("text", { x: x(trace.x[i]), y: y(trace.y[i]) + size / 4, ...style }, trace.text[i]),
      );
    }
    return [];
  }

  neomort.Overlay = class Overlay {
    // An overlay of the kind "underlay" lies beneath Plotly's marks.
    constructor(graphId, kind = "") {
      this.frame = document.getElementById(graphId).closest(".chart");
      this.root = neomort.dom.svg("svg", { class: `overlay ${kind}` });
      this.frame.append(this.root);
      // Measuring during a drag would force a layout on every frame.
      this.size = [this.frame.clientWidth, this.frame.clientHeight];
      new ResizeObserver(() => {
        this.size = [this.frame.clientWidth, this.frame.clientHeight];
        if (this.last) this.draw(...this.last);
      }).observe(this.frame);
    }

    draw(layout, traces) {
      this.last = [layout, traces];
      const panels = neomort.groupBy(traces, (trace) => trace.xaxis?.slice(1) ?? "");
      const pictures = [...panels].map((panel) => this.#panel(layout, ...panel));
      update(this.root, pictures);
    }

    // A nested picture clips its content to the panel.
    #panel(layout, suffix, traces) {
      const [width, height] = this.size;
      const { l, r, t, b } = layout.margin;
      const x = toPixels(layout[`xaxis${suffix}`], l, width - l - r);
      const y = toPixels(layout[`yaxis${suffix}`], height - b, t + b - height);
      const span = ({ ends }) => ends[1] - ends[0];
      const box = { x: x.ends[0], y: y.ends[0], width: span(x), height: span(y) };
      const drawn = traces.flatMap((trace) => shapes(trace, x, y));
      return shape("svg", { ...box, viewBox: Object.values(box).join(" ") }, drawn);
    }

    clear() {
      this.draw(null, []);
    }
  };
})((window.neomort ??= {}));
