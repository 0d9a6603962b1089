// Stands in for Dash on an exported page: it draws graphs, and runs the browser's own callbacks.
(function (neomort) {
  "use strict";

  const saved = (neomort.saved = JSON.parse(document.getElementById("saved-view").textContent));
  const propsOf = (id) => (saved.graphs[id] ??= {});
  const plotOf = (id) => document.getElementById(id).firstElementChild;

  function draw(id) {
    const { figure, config } = propsOf(id);
    // Plotly writes into the figure that it is given.
    Plotly.react(plotOf(id), { ...structuredClone(figure), config });
  }

  function setProps(id, changes) {
    Object.assign(propsOf(id), changes);
    if (changes.figure) draw(id);
    const triggered = Object.keys(changes).map((name) => ({ prop_id: `${id}.${name}` }));
    for (const { namespace, function_name: name, inputs } of saved.callbacks) {
      if (!inputs.some((input) => input.id === id && input.property in changes)) continue;
      const list = inputs.map((input) => ({ ...input, value: propsOf(input.id)[input.property] }));
      dash_clientside.callback_context = { inputs_list: list, triggered };
      dash_clientside[namespace][name](...list.map(({ value }) => value));
    }
  }

  function watch(id) {
    const plot = plotOf(id);
    plot.on("plotly_hover", (event) => setProps(id, { hoverData: event }));
    if (propsOf(id).clear_on_unhover)
      plot.on("plotly_unhover", () => setProps(id, { hoverData: null }));
    new ResizeObserver(([{ contentRect: box }]) => {
      if (box.width && box.height) Plotly.Plots.resize(plot);
    }).observe(plot.parentElement);
  }

  // Dash ships MathJax as a webpack chunk, whose modules need only a console and a process.
  async function typeset() {
    const chunks = window.webpackChunkdash_core_components;
    if (!chunks) return;
    window.MathJax = { startup: { typeset: false }, options: { enableMenu: false } };
    const [[, modules]] = chunks;
    function require(id) {
      const run = modules[id];
      delete modules[id];
      run?.({}, {}, require);
      return console;
    }
    Object.keys(modules).forEach(Object.assign(require, { r() {}, g: window }));
    await MathJax.startup.promise;
    for (const place of document.querySelectorAll(".tex"))
      place.replaceChildren(MathJax.tex2svg(place.textContent, { display: false }));
    document.head.append(MathJax.svgStylesheet());
  }

  // A frame holds only its own view, and borrows the styles and scripts of the page around it.
  function fillFrames() {
    const lent = [...document.querySelectorAll("#styles, [data-lent]")];
    for (const frame of document.querySelectorAll("iframe[data-frame]"))
      frame.srcdoc = saved.frames[frame.dataset.frame] + lent.map((e) => e.outerHTML).join("");
  }

  dash_clientside.set_props = setProps;
  window.dash_component_api = { getLayout: (id) => ({ props: propsOf(id) }) };

  saved.drawPage = function () {
    for (const id of Object.keys(saved.graphs)) {
      draw(id);
      watch(id);
    }
    fillFrames();
    typeset();
  };
})((window.neomort ??= {}));
