// Explore in the browser: hidden frailty added to the strata that the server sent.
(function (neomort) {
  "use strict";

  // Of strata times ages. During a drag, a larger table's curves pass through fewer ages.
  const CELLS_A_FRAME = 90_000;

  let hazardsChart, offered;

  // Dash indexes a picker's options for its search as soon as it has them, which is slow for many.
  // So the strata are offered only once the visitor turns to their picker.
  function offerStrata({ strata }) {
    if (strata === offered || strata.pins.length < 2) return;
    offered = strata;
    const options = strata.pins.map((value, i) => ({ value, label: strata.levels[i].join(" · ") }));
    dash_clientside.set_props("explore-pin", { options });
  }

  // The server judged each share twice: without hidden frailty, and with enough to move it.
  function withDoubt(shares, i, [plain, frail], { points, part }) {
    const moved = Math.abs(shares.within) > Math.max(points, part * Math.abs(shares.selection));
    return { ...shares, doubt: (moved ? frail : plain)[i], onlyFrailty: moved && !plain[i] };
  }

  function prepare(scene) {
    const kitagawa = new neomort.Kitagawa(scene.steps);
    const vaupelZhang = scene.mixture && new neomort.VaupelZhang(scene.mixture);
    const { pinned, mixture, doubts } = scene;
    const [ages, starts] = [scene.ages.values, scene.steps.ages.slice(0, -1)];
    const shown = (hazards) => hazards?.map((hazard) => hazard * scene.perShown);
    const group = shown(
      pinned === null ? mixture?.hazard : vaupelZhang?.hazards.map((row) => row[pinned]),
    );
    hazardsChart.reset(scene);
    if (document.querySelector('#explore-pin[aria-expanded="true"]')) offerStrata(scene);
    const { classList } = document.querySelector("main");
    classList.toggle("has-no-fit", !mixture);
    // Room for the reasons is kept throughout, lest a slider move under the hand.
    classList.toggle("has-doubts", doubts.steps[0].some(Boolean));
    classList.toggle("has-slope-doubts", Boolean(doubts.slopes[0]?.some(Boolean)));

    const stride = Math.ceil((ages.length * scene.strata.births.length) / CELLS_A_FRAME);

    return ({ variance, index, age }, moving) => {
      const frailty = neomort.frailties.hougaard(variance, index);
      const focus = neomort.lastUpTo(ages, age);
      const step = neomort.lastUpTo(starts, ages[focus]);
      const isDrawn = (i) => !moving || i % stride === 0 || i === focus || i === ages.length - 1;
      const whereDrawn = (valueAt) => ages.map((_, i) => (isDrawn(i) ? valueAt(i) : null));
      const stepAt = (i) => withDoubt(kitagawa.shares(i, frailty), i, doubts.steps, doubts.matters);
      const slopeAt = (i) =>
        withDoubt(vaupelZhang.shares(i, frailty), i, doubts.slopes, doubts.matters);
      const isKnown = (frail, i) => frail && frail[i].status !== "unidentified";
      return {
        scene,
        frailty,
        focus,
        drawn: (values) => values.filter((_, i) => isDrawn(i)),
        step,
        steps: starts.map((_, i) => stepAt(i)),
        slopes: mixture && whereDrawn(slopeAt),
        hazards: mixture && {
          group,
          fixed: pinned === null ? shown(mixture.fixed) : group,
          individual: shown(whereDrawn((i) => vaupelZhang.individual(i, frailty, pinned))),
        },
        // NaN where no variance is enough, and null where the data cannot tell.
        tippingPoints: {
          change: isKnown(doubts.steps[1], step) ? kitagawa.tippingPoint(step, index) : null,
          slope: isKnown(doubts.slopes[1], focus) ? vaupelZhang.tippingPoint(focus, index) : null,
        },
        // The variance from which compound Poisson frailty stops fitting at some age in view.
        limit: frailty.largestVariance(
          Math.max(...kitagawa.deepest, ...(vaupelZhang?.deepest ?? [])),
        ),
      };
    };
  }

  function show(state, { sliders }) {
    const { texts, frailtyName } = neomort.exploreSentences(state);
    for (const [id, children] of Object.entries(texts)) neomort.dom.say(id, ...children);
    sliders.index.unit.textContent = frailtyName;
    sliders.variance.mark(state.tippingPoints);
    hazardsChart.focus(state.scene.ages.positions[state.focus]);
  }

  (neomort.pages ??= {}).explore = {
    experiment() {
      hazardsChart = new neomort.HazardsChart("strata-chart");
      for (const event of ["pointerdown", "keydown", "click"]) {
        const offer = () => offerStrata(neomort.bench.scene);
        document.querySelector(".picker-pin")?.addEventListener(event, offer);
      }
      const pictures = { ...neomort.explorePictures, kitagawa: neomort.kitagawaPicture };
      return { prepare, pictures, show };
    },
  };

  (window.dash_clientside ??= {}).explore = {
    hover: (event) => void hazardsChart?.show(event?.points[0]),

    click(event) {
      const stratum = event?.points[0].customdata;
      if (stratum === undefined) return;
      const { pinned, strata } = neomort.bench.scene;
      neomort.address.go({ pin: stratum === pinned ? null : strata.pins[stratum] });
      dash_clientside.set_props("strata-chart", { clickData: null });
    },
  };
})((window.neomort ??= {}));
