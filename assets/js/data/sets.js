// The list of the visitor's own data sets.
(function (neomort) {
  "use strict";

  const { html } = neomort.dom;

  function button(text, attributes, onclick) {
    return Object.assign(html("button", { type: "button", ...attributes }, text), { onclick });
  }

  function deleting(set) {
    const place = html("span", { class: "links" });
    const ask = button("Delete", { class: "plain", "aria-label": `Delete ${set.title}` }, () => {
      place.replaceChildren("Its links will stop working.", yes, no);
      no.focus();
    });
    const no = button("Cancel", { class: "pill" }, () => {
      place.replaceChildren(ask);
      ask.focus();
    });
    const yes = button("Delete for good", { class: "pill danger" }, async () => {
      yes.disabled = true;
      const { problem } = await neomort.data.server.ask("DELETE", `sets/${set.id}`);
      await showSets({ problem });
      document.getElementById("own-title").focus();
    });
    place.append(ask);
    return place;
  }

  function item(set, isNew) {
    const { server, receipt } = neomort.data;
    const link = (text, href, more) =>
      html("a", { href, "aria-label": `${text}: ${set.title}`, ...more }, text);
    const pages = set.links.map(([page, href], i) =>
      link(page, href, { class: isNew && !i ? "pill strong" : "pill" }),
    );
    const csv = link("CSV", server.url(`sets/${set.id}.csv`), { download: "" });
    const name = html("div", {}, html("h3", {}, set.title));
    if (isNew) name.firstChild.append(" ", html("mark", {}, "Kept"));
    const actions = html("div", { class: "links" }, ...(set.damage ? [] : [...pages, csv]));
    actions.append(deleting(set));
    const row = html("li", isNew ? { class: "new" } : {}, name, actions);
    if (set.damage) name.append(html("p", { class: "failure" }, set.damage));
    if (set.receipt) {
      const { Births, Deaths, Strata, Ages } = set.receipt.facts;
      const summary = `${Births} births, ${Deaths} deaths. Strata: ${Strata}. Ages: ${Ages}.`;
      name.append(html("p", { class: "caption" }, summary));
      row.append(html("details", {}, html("summary", {}, "Receipt"), receipt(set.receipt)));
    }
    return row;
  }

  // `kept` has just been made. It is shown even to a browser that refuses the cookie.
  async function showSets({ kept, problem } = {}) {
    const answer = await neomort.data.server.ask("GET", "sets");
    const others = (answer.sets ?? []).filter(({ id }) => id !== kept?.id);
    const items = [...(kept ? [kept] : []), ...others].map((set) => item(set, set === kept));
    const failures = [problem, answer.problem].filter(Boolean);
    const place = document.getElementById("own-sets");
    place.replaceChildren(
      ...failures.slice(0, 1).map((text) => html("p", { class: "failure", role: "alert" }, text)),
      items.length || answer.problem
        ? html("ul", {}, ...items)
        : html("p", { class: "caption" }, "None yet."),
    );
    if (kept) place.querySelector("a").focus();
  }

  Object.assign((neomort.data ??= {}), { showSets, button });
})((window.neomort ??= {}));
