// Pages that the server draws whole: the workbench and the replication.
(function (neomort) {
  "use strict";

  function show({ answer: [before, share, after], mode, spline }) {
    const { html, say } = neomort.dom;
    const marked = share && html("strong", { class: "selection" }, share);
    say("answer", before, marked, after);
    const { dataset } = document.querySelector("main");
    dataset.mode = mode ?? "";
    dataset.spline = spline ?? false;
  }

  const inHours = (age) => parseFloat(age) * (age.endsWith("h") ? 1 : 24);

  (neomort.pages ??= {}).report = {
    experiment: () => ({ prepare: (scene) => () => scene, pictures: {}, show }),

    pick(changes) {
      if (changes.between === "ages") changes.between = null;
      for (const name of ["at", "breaks"]) {
        if (changes[name])
          changes[name] = changes[name].toSorted((a, b) => inHours(a) - inHours(b)).join() || null;
      }
    },
  };
})((window.neomort ??= {}));
