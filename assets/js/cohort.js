// The cohort travels: the navigation carries its keys from page to page, also through pages that
// cannot use them. Those say so.
(function (neomort) {
  "use strict";

  const KEYS = ["data", "by", "where", "ages"];
  const CARRIERS = 'header a[href], a[data-carries], main a[href*="/learn"]';

  let used = KEYS;
  // Pages have different default data, so a chosen cohort always travels with its data set's name.
  let chosen = false;

  function keysOf(query, keys) {
    const params = new URLSearchParams(query);
    const given = keys.filter((key) => params.has(key));
    return Object.fromEntries(given.map((key) => [key, params.getAll(key)]));
  }

  const unused = () => KEYS.filter((key) => !used.includes(key));

  function carry(cohort) {
    // An exported page has no server behind it, and so no other cohorts.
    if (!document.getElementById("react-entry-point")) return;
    for (const link of document.querySelectorAll(CARRIERS)) {
      if (link.origin !== location.origin) continue;
      link.dataset.ownQuery ??= link.search;
      link.search = neomort.address.changed(link.dataset.ownQuery, cohort);
    }
  }

  function whyUnused({ data = [], by = [], where = [], ages = [] }) {
    const split = by.filter((each) => each !== "none").map((each) => each.replaceAll(",", ", "));
    if (used.includes("data"))
      return split.map((names) => `This page pools the strata, so it does not split by ${names}.`);
    const parts = [
      ...data,
      ...where,
      ...split.map((names) => `by ${names}`),
      ...ages.map((range) => `ages ${range}`),
    ];
    if (!parts.length || !document.querySelector("main :is([data-chart], #exhibit)")) return [];
    const cohort = parts.join("; ").slice(0, 200);
    return [
      `This page has its own data, and cannot use your cohort (${cohort}). The other pages keep it.`,
    ];
  }

  const BABIES = { one: "baby", many: "babies", entrants: "births", start: "birth" };
  neomort.nouns = BABIES;

  neomort.cohort = {
    // Medflies are not babies.
    adoptNouns({ nouns = BABIES }) {
      neomort.nouns = nouns;
      const kind = nouns.one === BABIES.one ? "babies" : "others";
      for (const words of document.querySelectorAll("[data-others]"))
        words.textContent = words.dataset[kind];
    },

    // The keys that only pass through this page, as changes that would remove them from a link.
    withoutUnused: () => Object.fromEntries(unused().map((key) => [key, null])),

    // Carries the cohort on as it came, until a scene says more. Returns notices.
    passThrough() {
      used = [];
      const cohort = keysOf(location.search, KEYS);
      carry(cohort);
      return whyUnused(cohort);
    },

    // `data` is the data set in view. Returns the keys that pass through, and notices.
    follow(scene, data) {
      // A scene that failed before the link was read does not know its pickers.
      if (!scene.problem || data) used = KEYS.filter((key) => key in scene.resets);
      const asked = keysOf(scene.query, KEYS);
      const hasCohort = used.includes("data");
      // Factors mean nothing without their data set.
      const lost = hasCohort && (!data || (asked.data ?? [data]).at(-1) !== data);
      const passing = lost ? {} : keysOf(scene.query, unused());
      const own = Object.fromEntries(used.map((key) => [key, scene.link[key] ?? null]));
      chosen ||= !lost && Object.keys(asked).length > 0;
      if (hasCohort) carry(chosen && data ? { ...own, ...passing, data } : {});
      else carry(passing);
      return { passing, notices: scene.problem ? [] : whyUnused(passing) };
    },

    // A link to another view of a page that cannot use the cohort keeps it.
    kept: (query) =>
      used.includes("data") ? query : neomort.address.changed(query, keysOf(location.search, KEYS)),
  };
})((window.neomort ??= {}));
