// The lab's state as the numbers of its charts, by trace.
// Each function takes the axis ranges to keep during a drag, or null to choose them.
(function (neomort) {
  "use strict";

  const logs = (values) => values.map(Math.log10).filter(Number.isFinite);

  // Room for the middle of these hazards, in half powers of ten so that the axis seldom moves.
  function logRange(...curves) {
    const { clamp, peakOf } = neomort.drawing;
    const top = Math.max(...curves.map(peakOf));
    const bottom = clamp(Math.min(...logs(curves.flat())), top - 9, top - 0.8);
    return [Math.floor(2 * bottom - 0.2) / 2, Math.ceil(2 * top + 0.2) / 2];
  }

  // Keeps a curve that leaves a log axis from breaking off, or overflowing.
  function within(values, [low, high]) {
    const { clamp, drawable } = neomort.drawing;
    return values.map((value) => drawable(clamp(value, 10 ** (low - 9), 10 ** (high + 9))));
  }

  // Heights for labels at the lines' ends: inside the range and apart, or null for a line outside.
  function spaced(heights, [low, high]) {
    const gap = (high - low) * 0.075;
    const placed = heights.map(() => null);
    const inside = [...heights.keys()].filter((i) => heights[i] >= low && heights[i] <= high);
    let ceiling = high + gap / 2;
    inside
      .sort((a, b) => heights[b] - heights[a])
      .forEach((i, rank) => {
        const floor = low + gap * (inside.length - rank - 0.5);
        placed[i] = ceiling = Math.max(floor, Math.min(heights[i], ceiling - gap));
      });
    return placed;
  }

  const spacedLog = (ends, range) =>
    spaced(ends.map(Math.log10), range).map((y) => (y === null ? y : 10 ** y));
  const labelAt = (x) => x.at(-1) + (x.at(-1) - x[0]) * 0.02;

  function hover({ ages, x, scale }, ranges, y, lines) {
    if (ranges) return {};
    const title = (age) => `<b>At ${scale.age(age)}</b>`;
    return { x, y, hovertext: ages.map((age, i) => [title(age), ...lines(i)].join("<br>")) };
  }

  // The frailties drawn beside 1: the two groups' own, or else a tenth and ten.
  function frailtiesOf({ frailty }) {
    return "gap" in frailty ? [frailty.sturdy, frailty.sturdy + frailty.gap] : [0.1, 10];
  }

  // The population's line among those of individuals, whose values `of(z)` gives.
  function individuals(state, population, of, [low, high], place) {
    const { x, focus } = state;
    const frailties = [1, ...frailtiesOf(state)];
    const [own, ...others] = frailties.map(of);
    return {
      focus: { x: [x[focus], x[focus]], y: [low, high] },
      others: { x: [...x, null, ...x], y: [...others[0], null, ...others[1]] },
      individual: { x, y: own },
      population: { x, y: population },
      dot: { x: [x[focus]], y: [population[focus]] },
      frailties: {
        x: frailties.map(() => labelAt(x)),
        y: place([own, ...others].map((line) => line.at(-1) ?? NaN)),
        text: frailties.map((z) => `z = ${neomort.format.number(z, 2)}`),
      },
    };
  }

  function hazards(state, ranges) {
    const { curve, scene, scale } = state;
    const { number } = neomort.format;
    const group = curve.map((point) => scale.rate(point.hazard));
    const of = (z) => curve.map((point) => scale.rate(z * point.own));
    const rates = scene.observed?.rates.map(scale.rate) ?? [];
    let yaxis = ranges?.yaxis;
    if (!yaxis) {
      // Inversion can send individuals far above the population, which must stay readable.
      const cap = 10 ** (neomort.drawing.peakOf(group) + 3.5);
      const lines = [1, ...frailtiesOf(state)].map((z) =>
        of(z).map((value) => Math.min(value, cap)),
      );
      yaxis = logRange(group, rates, ...lines);
    }
    const ends = yaxis.map((power) => 10 ** power);
    const drawn = within(group, yaxis);
    const series = individuals(
      state,
      drawn,
      (z) => within(of(z), yaxis),
      ends,
      (y) => spacedLog(y, yaxis),
    );
    // An interval without deaths sits on the axis.
    const onAxis = rates.map((rate) => rate || ends[0]);
    series.rates = { x: scene.observed?.ages.map(scale.place) ?? [], y: onAxis };
    series.hover = hover(state, ranges, drawn, (i) => [
      `Population: ${number(group[i])}`,
      `Frailty 1: ${number(scale.rate(curve[i].own))}`,
    ]);
    return { ranges: { yaxis }, series };
  }

  function survival(state, ranges) {
    const { drawable } = neomort.drawing;
    const group = state.curve.map((point) => drawable(Math.exp(-point.cumulative)));
    const of = (z) => state.curve.map((point) => drawable(Math.exp(-z * point.individual)));
    const lost = 1 - Math.min(...[...group, ...of(1)].map((alive) => alive ?? 1));
    const room = Math.min(1, 2 ** Math.ceil(Math.log2(Math.max(lost * 1.1, 1e-5))));
    const yaxis = ranges?.yaxis ?? [1 - room * 1.03, 1 + room * 0.03];
    const series = individuals(state, group, of, yaxis, (y) => spaced(y, yaxis));
    const shown = (alive) => neomort.format.percent(100 * (alive ?? NaN), 2);
    const own = of(1);
    series.hover = hover(state, ranges, group, (i) => [
      `Population: ${shown(group[i])}`,
      `Frailty 1: ${shown(own[i])}`,
    ]);
    return { ranges: { yaxis }, series };
  }

  function density({ frailty, here }, ranges) {
    const { clamp, band, drawable } = neomort.drawing;
    const birth = frailty.mix(0);
    // Without a closed form, a bar marks the mean.
    const shapes = [birth, here].map(
      (survivors) =>
        frailty.distribution(survivors) ?? { atoms: [[Math.exp(survivors.logMean), 1]] },
    );
    const mean = Math.exp(here.logMean);
    const spread = birth.squaredCv;
    const reach = Math.max(1.1, Math.log10(1 + 4 * Math.sqrt(spread) + 6 * spread) + 0.3);
    const atoms = logs(shapes[0].atoms?.map(([z]) => z) ?? []);
    const xaxis = ranges?.xaxis ?? [
      Math.min(-reach - 1.1, ...atoms.map((power) => power - 0.5)),
      Math.max(reach, ...atoms.map((power) => power + 0.5)),
    ];
    const grid = Array.from(
      { length: 141 },
      (_, i) => 10 ** (xaxis[0] + (i / 140) * (xaxis[1] - xaxis[0])),
    );

    function outline(shape, width) {
      if (shape.density) return { x: grid, y: grid.map((z) => shape.density(z) || 0) };
      const side = 10 ** (width * (xaxis[1] - xaxis[0]));
      return {
        x: shape.atoms.flatMap(([z]) => [z / side, z / side, z * side, z * side].map(drawable)),
        y: shape.atoms.flatMap(([, share]) => [0, share || 0, share || 0, 0]),
      };
    }
    const [before, after] = [outline(shapes[0], 0.04), outline(shapes[1], 0.025)];
    const yaxis = ranges?.yaxis ?? [0, 1.25 * (Math.max(0, ...before.y, ...after.y) || 1)];
    const filled = ({ x, y }) =>
      band(
        x,
        y.map(() => 0),
        y,
      );
    const place = drawable(clamp(mean, 10 ** xaxis[0], 10 ** xaxis[1]));
    const series = {
      birth: filled(before),
      survivors: filled(after),
      outline: after,
      mean: { x: [place, place], y: yaxis },
      "mean-label": { x: [place], y: [0.93 * yaxis[1]], text: [" mean"] },
    };
    return { ranges: { xaxis, yaxis }, series };
  }

  function moments(state, ranges) {
    const { curve, x, focus, frailty } = state;
    const { clamp, drawable } = neomort.drawing;
    const atBirth = frailty.mix(0).squaredCv;
    const relative = (point) => (atBirth ? point.squaredCv / atBirth : 1);
    const parts = {
      mean: (point) => Math.exp(point.logMean),
      variance: (point) => relative(point) * Math.exp(2 * point.logMean),
      cv: (point) => Math.sqrt(relative(point)),
    };
    const lines = Object.values(parts).map((part) =>
      curve.map((point) => drawable(clamp(100 * part(point), 0, 1e4))),
    );
    const yaxis = ranges?.yaxis ?? [-4, Math.max(...lines.flat()) > 105 ? 208 : 108];
    const heights = spaced(
      lines.map((line) => line.at(-1) ?? NaN),
      yaxis,
    );
    const series = { focus: { x: [x[focus], x[focus]], y: yaxis } };
    Object.keys(parts).forEach((uid, i) => {
      series[uid] = { x, y: lines[i] };
      series[`${uid}-label`] = {
        x: [labelAt(x)],
        y: [heights[i]],
        text: [uid === "cv" ? "CV" : uid],
      };
    });
    series.hover = hover(state, ranges, lines[0], (i) => [neomort.frailtyInWords(curve[i])]);
    return { ranges: { yaxis }, series };
  }

  function slope(state, ranges) {
    const { curve, x, focus } = state;
    const { band, drawable } = neomort.drawing;
    const parts = curve.map(({ selection, logSlope }) => {
      const size = Math.abs(logSlope - selection) + Math.abs(selection);
      const scaled = (part) => (size === 0 ? 0 : (100 * part) / size);
      return { direct: scaled(logSlope - selection), selection: scaled(selection) };
    });
    const total = parts.map(({ direct, selection }) => drawable(direct + selection));
    // Selection hangs from zero; a falling direct part hangs from that, and a rising one stands.
    const base = parts.map(({ direct, selection }) => (direct < 0 ? selection : 0));
    const yaxis = [-106, 106];
    const series = {
      direct: band(
        x,
        base,
        parts.map(({ direct }, i) => base[i] + direct),
      ),
      within: band(
        x,
        x.map(() => 0),
        parts.map(({ selection }) => selection),
      ),
      zero: { x: [x[0], x.at(-1)], y: [0, 0] },
      slope: { x, y: total },
      focus: { x: [x[focus], x[focus]], y: yaxis },
      dot: { x: [x[focus]], y: [total[focus]] },
      hover: hover(
        state,
        ranges,
        x.map(() => 0),
        (i) => [neomort.slopeInWords(curve[i], state.scale)],
      ),
    };
    return { ranges: { yaxis }, series };
  }

  function crossover({ crossover: { scale, ages, sides, population } }, ranges) {
    const x = ages.map(scale.place);
    const [groups, owns] = ["hazard", "own"].map((key) =>
      sides.map((side) => side.map((point) => scale.rate(point[key]))),
    );
    const cap = 10 ** (Math.max(...groups.map(neomort.drawing.peakOf)) + 2);
    const yaxis =
      ranges?.yaxis ??
      logRange(...groups, ...owns.map((own) => own.map((value) => Math.min(value, cap))));
    const [low, high] = yaxis.map((power) => 10 ** power);
    const heights = spacedLog(
      [...groups, ...owns].map((line) => line.at(-1)),
      yaxis,
    );
    const series = {};
    ["first", "second"].forEach((uid, i) => {
      series[uid] = { x, y: within(groups[i], yaxis) };
      series[`${uid}-individual`] = { x, y: within(owns[i], yaxis) };
      const text = [`All of ${"AB"[i]}`, `One of ${"AB"[i]}`];
      series[`${uid}-label`] = {
        x: [labelAt(x), labelAt(x)],
        y: [heights[i], heights[i + 2]],
        text,
      };
    });
    if (population) {
      const { place } = population;
      series.focus = { x: [place, place], y: [low, high] };
      series.dot = { x: [place], y: [neomort.drawing.drawable(scale.rate(population.hazard))] };
      const text = [` cross at ${scale.age(population.age, 2)}`];
      series.crossing = { x: [place], y: [low * (high / low) ** 0.05], text };
    }
    const { number } = neomort.format;
    series.hover = hover({ ages, x, scale }, ranges, series.first.y, (i) =>
      groups.map((g, side) => `All of ${"AB"[side]}: ${number(g[i])}`),
    );
    return { ranges: { yaxis }, series };
  }

  neomort.labPictures = { hazards, survival, density, moments, "vaupel-zhang": slope, crossover };
})((window.neomort ??= {}));
