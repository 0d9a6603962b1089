// Pages that the server draws whole: the workbench and the replication.
(function (neomort) {
  "use strict";

  function show({ answer: [before, share, after], mode, uses = [] }) {
    const { html, say } = neomort.dom;
    const marked = share && html("strong", { class: "selection" }, share);
    say("answer", before, marked, after);
    const { dataset } = document.querySelector("main");
    dataset.mode = mode ?? "";
    dataset.uses = uses.join(" ");
  }

  const DAYS = { h: 1 / 24, mo: 365.25 / 12, y: 365.25 };
  const inDays = (age) => parseFloat(age) * (DAYS[age.match(/[a-z]*$/)[0]] ?? 1);

  (neomort.pages ??= {}).report = {
    experiment: () => ({ prepare: (scene) => () => scene, pictures: {}, show }),

    pick(changes) {
      if (changes.between === "ages") changes.between = null;
      if (changes.between) changes.suggest = "on";
      for (const name of ["at", "breaks"]) {
        if (changes[name])
          changes[name] = changes[name].toSorted((a, b) => inDays(a) - inDays(b)).join() || null;
      }
    },
  };
})((window.neomort ??= {}));
