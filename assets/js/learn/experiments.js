// The lessons' experiments. `facts` gives the numbers that their findings name, and
// `inLab` the values of the lab's sliders.
(function (neomort) {
  "use strict";

  const percent = (part, digits) => neomort.format.percent(100 * part, digits);

  // The seeded cohort at the age in focus. The frail stand in the left-hand columns.
  function babies({ scene, values, frailty, here }) {
    const { columns, draws } = scene;
    return draws.map((draw, i) => {
      const frail = i % columns < values.share * columns;
      const dead = (frailty.sturdy + frail * frailty.gap) * here.individual >= draw;
      return { x: i % columns, y: Math.floor(i / columns), frail, dead };
    });
  }

  function cohortPicture(state) {
    const groups = neomort.groupBy(babies(state), (baby) =>
      baby.dead ? "dead" : baby.frail ? "frail" : "sturdy",
    );
    const dots = (group) => ({ x: group.map((baby) => baby.x), y: group.map((baby) => baby.y) });
    return {
      ranges: {},
      series: Object.fromEntries([...groups].map(([uid, group]) => [uid, dots(group)])),
    };
  }

  function labFacts(state) {
    const { values, here, ends, curve } = state;
    const { number, change, age } = neomort.format;
    const cohort = "gap" in state.frailty ? babies(state) : [];
    const count = (test) => cohort.filter(test).length;
    return {
      age: age(values.age),
      variance: number(values.variance),
      frail: count((baby) => baby.frail),
      sturdy: count((baby) => !baby.frail),
      deadFrail: count((baby) => baby.frail && baby.dead),
      deadSturdy: count((baby) => !baby.frail && baby.dead),
      fall: percent(1 - here.hazard / curve[0].hazard),
      survival: percent(Math.exp(-here.cumulative)),
      mean: number(Math.exp(here.logMean), 2),
      cv: number(Math.sqrt(here.squaredCv), 2),
      ownRatio: number(ends.at(-1).own / ends[1].own, 2),
      populationRatio: number(ends.at(-1).hazard / ends[1].hazard, 2),
      crossing: neomort.crossingInWords(state),
      direct: change(here.logSlope - here.selection),
      selection: change(here.selection),
      slope: change(here.logSlope),
    };
  }

  // Two groups over two days, in chances of dying: small enough to check on paper.
  function twoDays(values) {
    const day0 = [values.frail_risk, values.sturdy_risk];
    const day1 = day0.map((risk) => risk * (1 - values.improvement));
    const average = (frail, [high, low]) => frail * high + (1 - frail) * low;
    const before = average(values.frail, day0);
    const frail1 = (values.frail * (1 - day0[0])) / (1 - before);
    const frailMean = (values.frail + frail1) / 2;
    const changes = day1.map((risk, i) => risk - day0[i]);
    const risks = day1.map((risk, i) => (risk + day0[i]) / 2);
    const shift = frail1 - values.frail;
    const [direct, selection] = [average(frailMean, changes), (risks[0] - risks[1]) * shift];
    return { values, before, frail1, frailMean, changes, risks, shift, direct, selection };
  }

  const points = (part) => neomort.format.number(Math.round(1e4 * part) / 100, 4);

  function waterfallPicture({ before, direct, selection }) {
    const after = before + direct + selection;
    const bars = [
      [0, before],
      [before + direct, before],
      [after, before + direct],
      [0, after],
    ];
    const series = {
      values: {
        x: bars.map(([, end]) => 100 * end + 1),
        y: [...bars.keys()],
        text: [`${points(before)}%`, points(direct), points(selection), `${points(after)}%`],
      },
    };
    bars.forEach(
      ([from, to], i) =>
        (series[`row${i}`] = { base: [100 * from], x: [100 * (to - from)], y: [i] }),
    );
    return { ranges: {}, series };
  }

  function twoDaysFacts({ values, frail1, frailMean, changes, risks, shift, direct, selection }) {
    const part = (value) => neomort.format.number(Math.round(1e4 * value) / 1e4, 4);
    const signed = (text) => (text.startsWith("−") ? `(${text})` : text);
    const total = direct + selection;
    return {
      frail0: part(values.frail),
      frail1: part(frail1),
      frailMean: part(frailMean),
      sturdyMean: part(1 - frailMean),
      frailChange: signed(points(changes[0])),
      sturdyChange: signed(points(changes[1])),
      frailRisk: points(risks[0]),
      sturdyRisk: points(risks[1]),
      shareChange: signed(part(shift)),
      shareRise: part(-shift),
      direct: points(direct),
      selection: points(selection),
      total: points(total),
      share: Math.abs(total) > 1e-12 ? percent(selection / total) : "not defined",
    };
  }

  // The lab's nearest model: the same two risks on day 0, as hazards that fall by the same factor.
  function twoDaysInLab({ frail, frail_risk, sturdy_risk, improvement }) {
    const [high, low] = [frail_risk, sturdy_risk].map((risk) => -Math.log1p(-risk));
    const numbers = {
      a: frail * high + (1 - frail) * low,
      b: Math.log(Math.max(0.01, 1 - improvement)),
      share: frail,
      ratio: high / low,
    };
    return Object.entries(numbers).map(([name, value]) => [name, Number(value.toPrecision(4))]);
  }

  function births(scene) {
    const kitagawa = new neomort.Kitagawa(scene.steps);
    const tipping = [0, 1].map((step) => kitagawa.tippingPoint(step, 0));
    return (values) => {
      const frailty = neomort.frailties.gamma(values.variance);
      return {
        scene,
        values,
        tipping,
        step: 0,
        steps: kitagawa.total.map((_, i) => kitagawa.shares(i, frailty)),
      };
    };
  }

  function birthsFacts({ scene, values, tipping, steps }) {
    const { number } = neomort.format;
    return {
      fall: percent(-scene.steps.total[0] / scene.steps.before[0]),
      between: percent(steps[0].between / 100),
      share: percent(steps[0].selection / 100),
      variance: number(values.variance),
      tipping: number(tipping[0], 2),
      nextTipping: number(tipping[1], 2),
    };
  }

  const movedInLab = ({ scene, values }) =>
    Object.keys(scene.sliders).map((name) => [name, values[name]]);

  neomort.lessonExperiments = () => ({
    lab: {
      prepare: neomort.labModel,
      pictures: { ...neomort.labPictures, cohort: cohortPicture },
      facts: labFacts,
      inLab: movedInLab,
    },
    "two-days": {
      prepare: () => twoDays,
      pictures: { waterfall: waterfallPicture },
      facts: twoDaysFacts,
      inLab: ({ values }) => twoDaysInLab(values),
    },
    births: {
      prepare: births,
      pictures: { kitagawa: neomort.kitagawaPicture },
      facts: birthsFacts,
      inLab: () => [],
    },
  });
})((window.neomort ??= {}));
