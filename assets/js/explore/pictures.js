// Explore's results as the numbers of its live charts, by trace.
// Each function takes the axis ranges to keep during a drag, or null to choose them.
(function (neomort) {
  "use strict";

  function vaupelZhang({ scene, slopes, focus, drawn }, ranges) {
    const { PARTS, stacked, shareRange, describe } = neomort.shares;
    const { band, drawable } = neomort.drawing;
    const x = scene.ages.positions;
    const stacks = drawn(slopes).map(stacked);
    const yaxis = ranges?.yaxis ?? shareRange(stacks);
    const series = {
      focus: { x: [x[focus], x[focus]], y: yaxis },
      dot: { x: [x[focus]], y: [drawable(slopes[focus].selection)] },
    };
    for (const part of PARTS) {
      const edges = [0, 1].map((end) => stacks.map((spans) => spans[part][end]));
      series[part] = band(drawn(x), ...edges);
    }
    if (!ranges) {
      const hovertext = slopes.map((shares, i) => describe(`At ${scene.ages.words[i]}`, shares));
      series.hover = { x, y: x.map(() => 50), hovertext };
    }
    return { ranges: { yaxis }, series };
  }

  function individual({ scene, hazards, focus, drawn }, ranges) {
    const { band, clamp, drawable, peakOf } = neomort.drawing;
    const x = scene.ages.positions;
    const logs = (values) => values.filter((value) => value > 0).map(Math.log10);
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
      between: band(...[x, group, fixed].map(drawn)),
      within: band(...[x, fixed, own].map(drawn)),
      group: { x, y: group },
      individual: { x: drawn(x), y: drawn(own).map(drawable) },
      focus: { x: [x[focus], x[focus]], y: [low, high] },
      dot: { x: [x[focus]], y: [drawable(own[focus])] },
    };
    if (!ranges) {
      const { number } = neomort.format;
      const hovertext = scene.ages.words.map(
        (age, i) =>
          `<b>At ${age}</b><br>One ${neomort.nouns.one}: ${number(hazards.individual[i])}` +
          `<br>The group: ${number(hazards.group[i])}`,
      );
      series.hover = { x, y: group, hovertext };
    }
    return { ranges: { yaxis }, series };
  }

  neomort.explorePictures = { "vaupel-zhang": vaupelZhang, individual };
})((window.neomort ??= {}));
