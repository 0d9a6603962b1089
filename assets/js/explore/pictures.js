// Explore's results as the numbers of its three live charts, by trace.
// Each function takes the axis ranges to keep during a drag, or null to choose them.
(function (neomort) {
  "use strict";

  const NAMES = {
    between: "Selection between strata",
    within: "Selection within strata",
    direct: "Direct",
  };
  const PARTS = Object.keys(NAMES);
  const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
  const drawable = (value) => (Number.isFinite(value) ? value : null);

  // Each part's [from, to]: positive parts stack up from zero and negative ones down.
  function stacked(shares) {
    const ends = { true: 0, false: 0 };
    const spans = {};
    for (const part of PARTS) {
      const size = Number.isNaN(shares.selection) ? NaN : clamp(shares[part], -1e4, 1e4);
      const from = ends[size >= 0];
      spans[part] = [from, (ends[size >= 0] = from + size)];
    }
    return spans;
  }

  function shareRange(stacks) {
    const ends = stacks.flatMap((spans) => Object.values(spans).flat()).filter(Number.isFinite);
    // A sliver beyond 0 or 100 is not worth a wider axis.
    const reach = (beyond) => clamp(Math.ceil((beyond - 1) / 25) * 25, 0, 100);
    return [-reach(-Math.min(0, ...ends)), 100 + reach(Math.max(100, ...ends) - 100)];
  }

  // The closed outline between two curves, over the ages where both exist.
  function band(x, lower, upper) {
    const kept = x.map((_, i) => i).filter((i) => Number.isFinite(lower[i] + upper[i]));
    const back = kept.toReversed();
    return {
      x: [...kept, ...back].map((i) => x[i]),
      y: [...kept.map((i) => upper[i]), ...back.map((i) => lower[i])],
    };
  }

  function describe(title, shares) {
    const lines = PARTS.map((part) => `${NAMES[part]}: ${neomort.format.percent(shares[part], 1)}`);
    return [`<b>${title}</b>`, ...lines].join("<br>").replaceAll("<-", "&lt;-");
  }

  function kitagawa({ scene, steps, step }, ranges) {
    const stacks = steps.map(stacked);
    const xaxis = ranges?.xaxis ?? shareRange(stacks);
    const [left, right] = xaxis;
    const y = steps.map((_, i) => i);
    const title = (i) => `From ${scene.intervals[i]} to ${scene.intervals[i + 1]}`;
    const hovertext = ranges ? [] : steps.map((shares, i) => describe(title(i), shares));
    const series = {
      focus: { base: [left], x: [right - left], y: [step] },
      shares: {
        // Just past the end of selection's part, while there is room.
        x: stacks.map(({ between, within }) => {
          const end = Math.max(0, between[1], within[1]) || 0;
          return Math.min(end + (right - left) * 0.02, right - (right - left) * 0.17);
        }),
        y,
        text: steps.map((shares) => neomort.format.percent(shares.selection)),
      },
    };
    for (const part of PARTS) {
      const base = stacks.map((spans) => drawable(spans[part][0]));
      const x = stacks.map((spans) => drawable(spans[part][1] - spans[part][0]));
      series[part] = { base, x, y, hovertext };
    }
    return { ranges: { xaxis }, series };
  }

  function vaupelZhang({ scene, slopes, focus }, ranges) {
    const x = scene.ages.positions;
    const stacks = slopes.map(stacked);
    const yaxis = ranges?.yaxis ?? shareRange(stacks);
    const series = {
      focus: { x: [x[focus], x[focus]], y: yaxis },
      dot: { x: [x[focus]], y: [drawable(slopes[focus].selection)] },
    };
    for (const part of PARTS) {
      series[part] = band(x, ...[0, 1].map((end) => stacks.map((spans) => spans[part][end])));
    }
    if (!ranges) {
      const hovertext = slopes.map((shares, i) => describe(`At ${scene.ages.words[i]}`, shares));
      series.hover = { x, y: x.map(() => 50), hovertext };
    }
    return { ranges: { yaxis }, series };
  }

  function individual({ scene, hazards, focus }, ranges) {
    const x = scene.ages.positions;
    const logs = (values) => values.filter((value) => value > 0).map(Math.log10);
    // A power law's spike at birth must not flatten all later ages.
    const peakOf = (values) =>
      Math.min(Math.max(-30, ...logs(values)), Math.max(-30, ...logs(values.slice(1))) + 2);
    const peak = peakOf(hazards.group);
    const yaxis = ranges?.yaxis ?? [
      clamp(Math.min(...logs(hazards.group)), peak - 8, peak - 1) - 0.15,
      // In whole powers of ten, so that the axis seldom moves.
      peak + 0.6 + clamp(Math.ceil(peakOf(hazards.individual) - peak - 0.5), 0, 4),
    ];
    const [low, high] = yaxis.map((power) => 10 ** power);
    const [group, fixed, own] = [hazards.group, hazards.fixed, hazards.individual].map((values) =>
      values.map((value) => clamp(value, low / 1e9, high * 1e9)),
    );
    const series = {
      between: band(x, group, fixed),
      within: band(x, fixed, own),
      group: { x, y: group },
      individual: { x, y: own.map(drawable) },
      focus: { x: [x[focus], x[focus]], y: [low, high] },
      dot: { x: [x[focus]], y: [drawable(own[focus])] },
    };
    if (!ranges) {
      const { number } = neomort.format;
      const hovertext = scene.ages.words.map(
        (age, i) =>
          `<b>At ${age}</b><br>One baby: ${number(hazards.individual[i])}` +
          `<br>The group: ${number(hazards.group[i])}`,
      );
      series.hover = { x, y: group, hovertext };
    }
    return { ranges: { yaxis }, series };
  }

  neomort.explorePictures = { kitagawa, "vaupel-zhang": vaupelZhang, individual };
})((window.neomort ??= {}));
