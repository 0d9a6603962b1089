// The gestational page in the browser: the model with any of its three parts turned off.
(function (neomort) {
  "use strict";

  const prepare = (scene) => (sliders) => {
    const without = (values, ...parts) => ({
      ...values,
      ...Object.fromEntries(parts.map((part) => [scene.parts[part].key, 0])),
    });
    const parts = Object.keys(scene.parts);
    const values = without(sliders, ...parts.filter((part) => !scene.parts[part].on));
    const dead = (each) => {
      const { cumulative } = neomort
        .curve(neomort.tracedLaw(scene.law, each), scene.observed.breaks)
        .at(-1);
      return -scene.alive * Math.expm1(-cumulative);
    };
    const { hazards } = neomort.liveLaw;
    const deaths = dead(values);
    return {
      scene,
      values,
      deaths,
      accounts: Object.fromEntries(
        parts.map((part) => [part, deaths - dead(without(values, part))]),
      ),
      population: hazards(scene, values),
      background: hazards(scene, without(values, "hump")),
      individual: hazards(scene, without(values, "hump", "selection")),
    };
  };

  function model({ scene, population, background, individual }, ranges) {
    const { band } = neomort.drawing;
    const { number } = neomort.format;
    const x = scene.positions;
    const series = {
      selection: band(x, background, individual),
      hump: band(x, background, population),
      individual: { x, y: individual },
      background: { x, y: background },
      rates: scene.rates,
      population: { x, y: population },
    };
    if (!ranges) {
      const hovertext = x.map(
        (week, i) =>
          `<b>Week ${week.toFixed(1)}</b><br>Population: ${number(population[i])}<br>Frailty 1: ${number(individual[i])}`,
      );
      series.hover = { x, y: population, hovertext };
    }
    return { ranges: {}, series };
  }

  function accounts(state, ranges) {
    const { clamp } = neomort.drawing;
    const counts = Object.values(state.accounts).map((count) => count || 0);
    const reach = Math.max(1000, ...counts.map(Math.abs));
    const xaxis = ranges?.xaxis ?? [-1.05 * reach, 0.6 * reach + Math.max(0, ...counts)];
    const drawn = counts.map((count) => clamp(count, ...xaxis));
    const words = (count) =>
      Math.abs(count) < 0.5
        ? " none"
        : ` ${neomort.format.count(Math.abs(count))} ${count > 0 ? "more" : "fewer"}`;
    const series = {
      counts: {
        x: drawn.map((count) => Math.max(0, count)),
        y: [0, 1, 2],
        text: counts.map(words),
      },
    };
    Object.keys(state.accounts).forEach(
      (part, i) => (series[part] = { base: [0], x: [drawn[i]], y: [i] }),
    );
    return { ranges: { xaxis }, series };
  }

  function show({ scene, values, deaths, accounts: { hump } }) {
    const { html, say } = neomort.dom;
    const { count, rounded } = neomort.format;
    const opening = [
      "The model expects ",
      html("strong", {}, count(deaths || 0)),
      " deaths from week 23 to 90",
    ];
    const share = html("strong", { class: "selection" }, rounded((100 * hump) / deaths));
    say(
      "answer",
      ...opening,
      ...(hump > 0.5
        ? [". The danger of birth accounts for ", share, " of them."]
        : [", with no hump at birth."]),
    );
    say("model-caption", ...neomort.liveLaw.devianceInWords(scene, values));
    say("accounts-caption", "Expected deaths with the part, less those without it");
    for (const [part, { on }] of Object.entries(scene.parts)) {
      document.querySelector(`.part-${part}`).classList.toggle("off", !on);
    }
  }

  (neomort.pages ??= {}).gestational = {
    experiment() {
      neomort.liveLaw.wireReset();
      return { prepare, pictures: { model, accounts }, show };
    },

    pick(changes, { scene }) {
      for (const part in scene.parts)
        if (changes[part]) changes[part] = changes[part].length ? null : "off";
    },
  };
})((window.neomort ??= {}));
