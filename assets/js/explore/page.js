// Explore in the browser: pickers change the address; sliders redraw the page with no request.
(function (neomort) {
  "use strict";

  // In the order of the callback's inputs, with the keys that each one's change makes void.
  const PICKERS = {
    data: ["by", "where", "ages", "breaks", "at", "model", "age", "pin", "variance"],
    by: ["pin"],
    where: ["pin"],
    ages: ["age", "at", "breaks"],
    model: [],
    timing: [],
    pin: [],
    facets: [],
  };
  const SLIDERS = { variance: "Frailty variance", index: "Index", age: "Age in focus" };
  // Plotly redraws only once a held arrow key has been let go.
  const REST_MS = 120;

  let page, scene, picked;

  class Page {
    constructor() {
      const entries = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]));
      this.charts = entries(
        Object.keys(neomort.explorePictures),
        (name) => new neomort.LiveChart(`${name}-chart`),
      );
      this.sliders = entries(
        Object.keys(SLIDERS),
        (name) =>
          new neomort.Slider(document.getElementById(`${name}-slider`), {
            label: SLIDERS[name],
            onMove: () => this.move(),
            onSet: (value) => this.set(name, value),
          }),
      );
      this.hazards = new neomort.HazardsChart("hazards-chart");
    }

    open(keptSliders) {
      this.kitagawa = new neomort.Kitagawa(scene.steps);
      this.vaupelZhang = scene.mixture && new neomort.VaupelZhang(scene.mixture);
      for (const [name, slider] of Object.entries(this.sliders)) {
        const kept = keptSliders.includes(name);
        slider.configure(scene.sliders[name], (kept ? slider.value : null) ?? scene.values[name]);
      }
      this.hazards.reset(scene);
      this.rest();
    }

    move() {
      clearTimeout(this.restTimer);
      this.frame ??= requestAnimationFrame(() => {
        this.frame = null;
        this.#draw((chart, picture) => chart.move(picture));
      });
    }

    set(name, value) {
      const stop = scene.ages.values.indexOf(value);
      const written = name === "age" && stop >= 0 ? scene.ages.written[stop] : String(value);
      const change = {
        [name]: value === (name === "age" ? scene.ages.values[0] : 0) ? null : written,
      };
      // Only the server has the hazards at an age between the slider's stops.
      if (name === "age" && stop < 0) return neomort.address.go(change);
      neomort.address.amend(change);
      this.move();
      this.restTimer = setTimeout(() => this.rest(), REST_MS);
    }

    rest() {
      cancelAnimationFrame(this.frame);
      this.frame = null;
      this.#draw((chart, picture, name) => chart.rest(picture, scene.figures[name]));
    }

    #draw(paint) {
      if (scene.problem) return;
      const state = this.#compute();
      for (const [name, chart] of Object.entries(this.charts)) {
        if (name !== "kitagawa" && !scene.mixture) continue;
        paint(chart, (ranges) => neomort.explorePictures[name](state, ranges), name);
      }
      const { texts, frailtyName } = neomort.exploreSentences(state);
      for (const [id, children] of Object.entries(texts)) neomort.dom.say(id, ...children);
      this.sliders.index.unit.textContent = frailtyName;
      this.sliders.variance.mark(state.tippingPoints);
      this.hazards.focus(scene.ages.positions[state.focus]);
    }

    #compute() {
      const { kitagawa, vaupelZhang } = this;
      const { variance, index, age } = this.sliders;
      const frailty = { variance: variance.value, index: index.value };
      const ages = scene.ages.values;
      const focus = Math.max(
        0,
        ages.findLastIndex((stop) => stop <= age.value + 1e-6),
      );
      const starts = scene.steps.ages.slice(0, -1);
      const step = Math.max(
        0,
        starts.findLastIndex((start) => start <= ages[focus] + 1e-6),
      );
      const state = {
        scene,
        frailty,
        focus,
        step,
        steps: starts.map((_, i) => kitagawa.shares(i, frailty)),
        tippingPoints: {
          change: kitagawa.tippingPoint(step, frailty.index),
          slope: vaupelZhang?.tippingPoint(focus, frailty.index) ?? NaN,
        },
        limit: this.#largestVariance(frailty.index),
      };
      if (!vaupelZhang) return state;

      const { pinned, mixture } = scene;
      const group =
        pinned === null ? mixture.hazard : vaupelZhang.hazards.map((row) => row[pinned]);
      const individual = ages.map((_, i) => vaupelZhang.individual(i, frailty, pinned));
      return {
        ...state,
        slopes: ages.map((_, i) => vaupelZhang.shares(i, frailty)),
        hazards: { group, fixed: pinned === null ? mixture.fixed : group, individual },
      };
    }

    // The variance from which compound Poisson frailty stops fitting at some age in view.
    #largestVariance(index) {
      const limits = (method) =>
        method?.total.map((_, i) => method.largestVariance(i, index)) ?? [];
      return Math.min(...limits(this.kitagawa), ...limits(this.vaupelZhang));
    }
  }

  function arrive(next) {
    scene = next;
    // A slider that was moved while the server worked keeps its newer value.
    const asked = new URLSearchParams(scene.query);
    const moved = Object.keys(SLIDERS).filter(
      (name) => neomort.address.get(name) !== asked.get(name),
    );
    const newer = Object.fromEntries(moved.map((name) => [name, neomort.address.get(name)]));
    neomort.address.settle({ ...scene.link, ...newer }, scene.mended);

    const { classList } = document.getElementById("explore");
    classList.toggle("has-problem", Boolean(scene.problem));
    classList.toggle("has-no-fit", Boolean(scene.noFit));
    classList.add("ready");
    if (scene.problem) return neomort.dom.say("answer", scene.problem);
    page ??= new Page();
    page.open(moved);
  }

  function pick(values) {
    const changes = {};
    for (const [name, voided] of Object.entries(PICKERS)) {
      const value = values[name];
      if (JSON.stringify(value ?? null) === JSON.stringify(picked[name] ?? null)) continue;
      for (const key of voided) changes[key] = null;
      changes[name] = name === "by" ? value?.join(",") || "none" : value;
    }
    if (Object.keys(changes).length) neomort.address.go(changes);
  }

  (window.dash_clientside ??= {}).explore = {
    update(next, ...inputs) {
      const values = Object.fromEntries(Object.keys(PICKERS).map((name, i) => [name, inputs[i]]));
      const arrived = dash_clientside.callback_context.triggered.some(
        (t) => t.prop_id === "scene.data",
      );
      if (arrived) arrive(next);
      else if (picked) pick(values);
      picked = values;
    },

    hover(event) {
      page?.hazards.show(event?.points[0]);
    },

    click(event) {
      const stratum = event?.points[0].customdata;
      if (stratum === undefined) return;
      const pin = stratum === scene.pinned ? null : scene.strata.levels[stratum].join("/");
      neomort.address.go({ pin });
      dash_clientside.set_props("hazards-chart", { clickData: null });
    },
  };
})((window.neomort ??= {}));
