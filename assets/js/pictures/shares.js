// A change's three parts, stacked as shares of it, and the Kitagawa bars that every page shows.
(function (neomort) {
  "use strict";

  const NAMES = {
    between: "Selection between strata",
    within: "Selection by hidden frailty",
    direct: "Direct",
  };
  const PARTS = Object.keys(NAMES);

  // Each part's [from, to]: positive parts stack up from zero and negative ones down.
  function stacked(shares) {
    const ends = { true: 0, false: 0 };
    const spans = {};
    for (const part of PARTS) {
      const size = Number.isNaN(shares.selection)
        ? NaN
        : neomort.drawing.clamp(shares[part], -1e4, 1e4);
      const from = ends[size >= 0];
      spans[part] = [from, (ends[size >= 0] = from + size)];
    }
    return spans;
  }

  function shareRange(stacks) {
    const ends = stacks.flatMap((spans) => Object.values(spans).flat()).filter(Number.isFinite);
    // A sliver beyond 0 or 100 is not worth a wider axis.
    const reach = (beyond) => neomort.drawing.clamp(Math.ceil((beyond - 1) / 25) * 25, 0, 100);
    return [-reach(-Math.min(0, ...ends)), 100 + reach(Math.max(100, ...ends) - 100)];
  }

  // What a share beyond 0 to 100% means, and nothing for any other. `total` is the change.
  function meaning(share, total, at) {
    const [verb, noun] = total < 0 ? ["rises", "fall"] : ["falls", "rise"];
    if (share >= 1e4) return `Off the scale${at}: own risk ${verb}`;
    if (share >= 100.05) return `Over 100%${at}: own risk ${verb}`;
    return share <= -0.05 ? `Below 0%${at}: selection slows the ${noun}` : "";
  }

  // The usual words, or in their room the meaning of an unusual share.
  // That leaves room for an age, but not for a step, which its chart marks.
  const caption = (usual, place, share, total) =>
    meaning(share, total, place.startsWith("at ") ? ` ${place}` : "") || `${usual} ${place}`;

  function describe(title, shares) {
    const lines = PARTS.filter((part) => shares[part] !== 0).map(
      (part) => `${NAMES[part]}: ${neomort.format.percent(shares[part], 1)}`,
    );
    if (shares.selection >= 100.05) lines.push("Over 100%: own risk moves the other way");
    if (shares.selection <= -0.05) lines.push("Below 0%: selection works against the change");
    if (shares.doubt) lines.push(`Status: ${shares.doubt.label}`);
    return [`<b>${title}</b>`, ...lines].join("<br>");
  }

  // The part of the bars' width that is added at the right for the shares in figures.
  const LABEL_ROOM = 0.27;

  function kitagawa({ scene, steps, step }, ranges) {
    const { clamp, drawable } = neomort.drawing;
    const stacks = steps.map(stacked);
    const widened = ([from, to]) => [from, to + (to - from) * LABEL_ROOM];
    const xaxis = ranges?.xaxis ?? widened(shareRange(stacks));
    const [left, end] = xaxis;
    const right = left + (end - left) / (1 + LABEL_ROOM);
    const y = steps.map((_, i) => i);
    const title = (i) => `From ${scene.intervals[i]} to ${scene.intervals[i + 1]}`;
    const hovertext = ranges ? [] : steps.map((shares, i) => describe(title(i), shares));
    const figure = (share) => (Math.abs(share) < 999.5 ? neomort.format.percent(share) : "…");
    const label = ({ selection, doubt, onlyFrailty }) =>
      Number.isNaN(selection) ? "–" : figure(selection) + (doubt && !onlyFrailty ? "?" : "");
    const series = {
      focus: { base: [left], x: [end - left], y: [step] },
      shares: {
        x: y.map(() => right + (right - left) * 0.02),
        y,
        text: steps.map(label),
      },
    };
    for (const part of PARTS) {
      const spans = stacks.map((stack) => stack[part].map((edge) => clamp(edge, left, right)));
      const base = spans.map(([from]) => drawable(from));
      series[part] = { base, x: spans.map(([from, to]) => drawable(to - from)), y, hovertext };
    }
    return { ranges: { xaxis }, series };
  }

  neomort.shares = { PARTS, stacked, shareRange, caption, describe };
  neomort.kitagawaPicture = kitagawa;
})((window.neomort ??= {}));
