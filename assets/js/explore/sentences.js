// Explore's results in words.
(function (neomort) {
  "use strict";

  const strong = (text, kind = "") => neomort.dom.html("strong", { class: kind }, text);

  function answer({ scene, steps, step, frailty, limit }) {
    const [total, before] = [scene.steps.total[step], scene.steps.before[step]];
    const span = `from ${scene.intervals[step]} to ${scene.intervals[step + 1]}`;
    if (total === 0) return [`Mortality does not change ${span}, so there is nothing to explain.`];

    const [verb, noun] = total < 0 ? ["falls", "fall"] : ["rises", "rise"];
    const size = before > 0 ? strong(neomort.format.movement(1 + total / before)) : "from zero";
    const opening = [`Mortality ${verb} `, size, ` ${span}. `];
    const { selection: share, doubt, onlyFrailty } = steps[step];
    if (!Number.isFinite(share)) {
      const why = frailty.variance >= limit ? "cannot occur in" : "is beyond computing for";
      return [...opening, `This much hidden frailty ${why} these strata.`];
    }
    if (doubt && doubt.status !== "assumed") {
      return [...opening, `These data cannot tell how much of that ${noun} is selection.`];
    }
    const proviso = onlyFrailty ? "With this frailty, s" : "On an assumption, s";
    const subject = `${doubt ? proviso : "S"}election `;
    const ownRisk = `each ${neomort.nouns.one}'s own risk ${total < 0 ? "rises" : "falls"}`;
    const marked = strong(neomort.format.rounded(Math.abs(share)), "selection");
    if (Math.abs(share) >= 1e4) {
      const size = strong("over 100 times", "selection");
      const why = share > 0 ? `: ${ownRisk}.` : ", and works against it.";
      return [...opening, subject, "is ", size, ` as large as that ${noun}`, why];
    }
    if (share < 0) {
      return [...opening, subject, `works against that ${noun}, by `, marked, " of its size."];
    }
    const end = share > 100 ? `, more than all: ${ownRisk}.` : ".";
    return [...opening, subject, "explains ", marked, ` of that ${noun}`, end];
  }

  // The status that stands beside a share in large type, if it is in doubt.
  function status(shares) {
    if (!shares?.doubt || !Number.isFinite(shares.selection)) return [];
    const label = shares.onlyFrailty ? "with this frailty" : shares.doubt.label;
    return [neomort.dom.html("span", { class: "status" }, label)];
  }

  const reason = (shares) => (shares?.doubt ? [shares.doubt.detail] : []);

  function tipping({ scene, frailty, steps, step, slopes, focus, tippingPoints, limit }) {
    const { number } = neomort.format;
    if (frailty.variance >= limit) {
      return [
        strong("No such frailty fits: ", "failure"),
        `it spares more ${neomort.nouns.many} than survive in the frailest stratum. `,
        `Keep the variance below ${number(limit)}.`,
      ];
    }
    const targets = [
      [tippingPoints.slope, `the slope at ${scene.ages.words[focus]}`, slopes?.[focus]],
      [tippingPoints.change, "the change", steps[step]],
    ].filter(([variance]) => variance !== null);
    if (!targets.length) return ["These data give no tipping point here."];
    const byChance = targets.some(([, , shares]) => shares.doubt?.status === "chance");
    const title = byChance ? "Tipping point, subject to chance: " : "Tipping point: ";
    const never = targets.filter(([variance]) => Number.isNaN(variance)).map(([, what]) => what);
    const none = `no variance makes it explain half of ${never.join(", or of ")}`;
    if (never.length === targets.length)
      return [strong("No tipping point: "), none.replace(" it ", " selection "), "."];
    const reached = targets
      .filter(([variance]) => !Number.isNaN(variance))
      .flatMap(([variance, what], i) => [
        i ? ", and " : "",
        ...(variance === 0
          ? [`half of ${what} or more already`]
          : [`half of ${what} at variance `, strong(number(variance))]),
      ]);
    const rest = never.length ? `; ${none}.` : ".";
    return [strong(title), "selection explains ", ...reached, rest];
  }

  function individual({ scene, hazards, focus }) {
    if (scene.meanwhile) return [scene.noFit];
    if (!hazards) return ["There is no fitted hazard to start from."];
    // At the first age nobody has been selected out yet, so the last age says more.
    const age = focus || scene.ages.values.length - 1;
    const one = neomort.nouns.start === "birth" ? "newborn" : neomort.nouns.one;
    const who = `An average ${one}${scene.pinned === null ? "" : " of the pinned stratum"}`;
    const opening = `${who}, if still alive at ${scene.ages.words[age]}, `;
    const times = hazards.individual[age] / hazards.group[age];
    if (!Number.isFinite(times)) return [opening, "has no hazard that can be computed."];
    if (Math.abs(times - 1) < 0.005) return [opening, "runs the same risk as the survivors."];
    const ratio = times < 1e6 ? neomort.format.number(times) : "over a million";
    return [opening, "runs ", strong(`${ratio} times`), " the risk of those who do survive."];
  }

  function frailtyName(index) {
    if (index < 0) return "compound Poisson";
    return { 0: "gamma", 0.5: "inverse Gaussian" }[index] ?? "Hougaard";
  }

  neomort.exploreSentences = function (state) {
    const { scene, steps, step, slopes, focus } = state;
    const { percent } = neomort.format;
    const { caption } = neomort.shares;
    const at = `at ${scene.ages.words[focus]}`;
    const span = `from ${scene.intervals[step]} to ${scene.intervals[step + 1]}`;
    return {
      texts: {
        answer: answer(state),
        doubt: reason(steps[step]),
        tipping: tipping(state),
        "kitagawa-status": status(steps[step]),
        "kitagawa-share": [percent(steps[step].selection, 1)],
        "kitagawa-caption": [
          caption("Share of the change", span, steps[step].selection, scene.steps.total[step]),
        ],
        "vaupel-zhang-status": status(slopes?.[focus]),
        "vaupel-zhang-share": [percent(slopes?.[focus].selection, 1)],
        "slope-doubt": reason(slopes?.[focus]),
        "vaupel-zhang-caption": [
          scene.noFit ||
            caption("Share of the slope", at, slopes[focus].selection, scene.mixture.total[focus]),
        ],
        "individual-caption": individual(state),
      },
      frailtyName: frailtyName(state.frailty.index),
    };
  };
})((window.neomort ??= {}));
