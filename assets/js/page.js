// What all pages share: pickers change the address, and each scene that comes back opens the bench.
(function (neomort) {
  "use strict";

  const COUNTS = { observed: "Observed counts", graduated: "Graduated counts" };

  let scene, picked;

  const main = () => document.querySelector("main");

  // A page's part is { experiment(scene) }, and optionally `pick(changes, bench)`.
  const part = () => neomort.pages[main().classList[0]];

  function cancelled() {
    if (scene) return neomort.address.visit(neomort.address.lastShown);
    document.body.classList.remove("waiting");
    main().classList.add("has-problem");
    neomort.dom.say("answer", "Cancelled. Reload the page to try again.");
  }

  function restCancelled() {
    const text = "Cancelled, so part of this page is missing. Reload it to compute the rest.";
    document.getElementById("notices").append(neomort.dom.html("p", {}, text));
  }

  // Says if the counts are not those that the link, or the last view of the same data, was made on.
  function otherCounts(made, last) {
    const { isOwnData } = neomort.address;
    const names = ({ link }) => [link.data, link.pair].filter(Boolean).join(" or ");
    const before = made ?? (last && names(last) === names(scene) ? last.counts : null);
    if (before === scene.counts) return [];
    if (isOwnData(before) && isOwnData(scene.counts)) {
      const since = made ? "link was made" : "page was opened";
      return [
        `The data set ${names(scene)} has been replaced since this ${since}, so the numbers may differ.`,
      ];
    }
    if (![made, scene.counts].every((kind) => ["observed", "graduated"].includes(kind))) return [];
    return [
      `This link was made on ${made} counts, but this server has ${scene.counts} ones, so the numbers may differ.`,
    ];
  }

  function list(id, texts) {
    const { html, say } = neomort.dom;
    say(id, ...texts.map((text) => html("p", {}, text)));
  }

  function arrive(next, data) {
    if (next.job) return neomort.job.follow(next.job, cancelled);
    // Part of the page is ready, and the rest is asked for again when it is.
    if (next.meanwhile) neomort.job.follow(next.meanwhile, restCancelled);
    else neomort.job.stop();
    // By then the link has been corrected, but what was wrong with it is still news.
    const continued = scene?.meanwhile && JSON.stringify(scene.link) === JSON.stringify(next.link);
    const earlier = continued ? scene.notices : [];
    const last = scene;
    scene = next;
    // A slider that was moved while the server worked keeps its newer value.
    const asked = new URLSearchParams(scene.query);
    const moved = Object.keys(scene.sliders ?? {}).filter(
      (name) => neomort.address.get(name) !== asked.get(name),
    );
    const newer = Object.fromEntries(moved.map((name) => [name, neomort.address.get(name)]));
    const cohort = neomort.cohort.follow(scene, data);
    const made = neomort.address.adopt(
      { ...scene.link, ...cohort.passing, ...newer },
      scene.notices.length > 0 || asked.has("fit"),
      scene.counts,
    );
    scene.notices = [...new Set([...earlier, ...otherCounts(made, last), ...scene.notices])];
    const warnings = scene.warnings ?? [];
    const notes = scene.notes.filter((text) => !warnings.includes(text));
    list("notices", [...scene.notices, ...cohort.notices, ...warnings.map((w) => `Warning: ${w}`)]);
    list("notes", notes);
    main().classList.toggle("has-problem", Boolean(scene.problem));
    main().classList.add("ready");
    document.body.classList.toggle("own-data", neomort.address.isOwnData(scene.counts));
    document.body.classList.toggle("graduated-counts", scene.counts === "graduated");
    if (scene.counts in COUNTS)
      dash_clientside.set_props("counts", { children: COUNTS[scene.counts] });
    if (scene.problem) {
      neomort.bench?.close();
      return neomort.dom.say("answer", scene.problem);
    }
    neomort.cohort.adoptNouns(scene);
    neomort.bench ??= new neomort.Bench(part().experiment(scene));
    neomort.bench.open(scene, moved);
  }

  function pick(values) {
    const changes = {};
    for (const [name, value] of Object.entries(values)) {
      if (JSON.stringify(value ?? null) === JSON.stringify(picked[name] ?? null)) continue;
      for (const key of scene.resets[name]) changes[key] = null;
      changes[name] = value;
    }
    if (!Object.keys(changes).length) return;
    if ("data" in changes) changes.by = null;
    else if ("by" in changes) changes.by = changes.by?.join(",") || "none";
    part().pick?.(changes, neomort.bench);
    neomort.address.go(changes);
  }

  (window.dash_clientside ??= {}).page = {
    update(next) {
      const { inputs_list: inputs, triggered } = dash_clientside.callback_context;
      const values = Object.fromEntries(
        inputs.slice(1).map(({ id, value }) => [id.split("-")[1], value]),
      );
      if (triggered.some(({ prop_id: id }) => id.endsWith("-scene.data"))) arrive(next, values.data);
      else if (scene) pick(values);
      picked = values;
    },
  };

  // Dash adds the page after the browser has set the title and looked for the anchor.
  const observer = new MutationObserver(() => main() && neomort.startPage());
  observer.observe(document.body, { childList: true, subtree: true });

  neomort.startPage = function () {
    observer.disconnect();
    document.title = [main().dataset.title, "neomort"].filter(Boolean).join(" · ");
    neomort.addToolbars();
    neomort.repairControls();
    const section = `/${neomort.address.path().split("/")[1]}`;
    document.querySelector(`header [data-section="${section}"]`)?.setAttribute("aria-current", "page");
    const notices = neomort.cohort.passThrough();
    if (notices.length && main().matches(".still")) {
      main().firstElementChild.after(neomort.dom.html("div", { id: "notices", role: "alert" }));
      list("notices", notices);
    }
    const target = document.getElementById(location.hash.slice(1));
    target?.classList.add("target");
    target?.scrollIntoView();
  };

  addEventListener("click", (event) => {
    const button = event.target.closest("[data-sets]");
    if (button) return neomort.address.go(JSON.parse(button.dataset.sets));
    const link = event.target.closest("a[data-view]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    neomort.address.visit(neomort.cohort.kept(link.search));
  });
})((window.neomort ??= {}));
