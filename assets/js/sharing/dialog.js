// The dialog behind a chart's toolbar: its table, downloads, sources, embedding and code.
(function (neomort) {
  "use strict";

  const html = (...given) => neomort.dom.html(...given);
  const pill = (text, act) => neomort.actions.button({ class: "pill" }, text, act);
  const row = (...children) => html("div", { class: "presets" }, ...children);
  const remark = (text) => (text ? html("p", { class: "caption" }, text) : "");

  function snippet(title, text) {
    const copy = pill("Copy", () => neomort.actions.copy(text, title));
    copy.ariaLabel = `Copy: ${title}`;
    const code = html("pre", { tabindex: 0 }, text);
    return html("div", { class: "snippet" }, html("h3", {}, title), copy, code);
  }

  function grid({ columns, rows, count }) {
    const numeric = columns.map((_, j) => rows.some((cells) => typeof cells[j] === "number"));
    const written = (cell) => {
      if (typeof cell !== "number") return cell ?? "–";
      return Math.abs(cell) >= 1e5 && Math.abs(cell) < 1e12
        ? neomort.format.count(cell)
        : neomort.format.number(cell, 5);
    };
    const line = (tag, cells) =>
      html(
        "tr",
        {},
        ...cells.map((cell, j) => html(tag, { class: numeric[j] ? "numeric" : "" }, written(cell))),
      );
    const table = html(
      "table",
      {},
      html("thead", {}, line("th", columns)),
      html("tbody", {}, ...rows.map((cells) => line("td", cells))),
    );
    const more = `The first ${rows.length} of ${neomort.format.count(count)} rows. The CSV has all.`;
    return [
      html("div", { class: "scroller", tabindex: 0 }, table),
      remark(count > rows.length && more),
    ];
  }

  // Shows what `make` gives, and until then how the server is getting on.
  async function fill(place, make) {
    const status = html("p", { role: "status" }, "Loading…");
    place.replaceChildren(status);
    const waiting = (text) => ((status.textContent = text), status.getClientRects().length > 0);
    try {
      const children = await make(waiting);
      if (status.isConnected) place.replaceChildren(...children);
    } catch (error) {
      status.className = "failure";
      status.textContent = error.message;
    }
  }

  // The file's name and its last column say which view the numbers are of.
  async function saveCsv({ name }, tables, table) {
    const { recipe, download, announce } = neomort.actions;
    const rows = await recipe({ chart: name, table, format: "csv", about: "on" }, announce);
    download(`${name} ${tables[table]} ${viewInName()}`, "csv", rows);
  }

  const viewInName = () =>
    [...new URLSearchParams(neomort.address.query())]
      .map(([key, value]) => (["data", "where"].includes(key) ? value : `${key} ${value}`))
      .join(" ")
      .slice(0, 100);

  function table(chart, { tables, note, units }) {
    const options = tables.map((title, i) => html("option", { value: i }, title));
    const choice = html("select", { "aria-label": "Which table" }, ...options);
    const place = html("div", { class: "panel" });
    const show = () =>
      fill(place, async (waiting) =>
        grid(await neomort.actions.recipe({ chart: chart.name, table: choice.value }, waiting)),
      );
    choice.addEventListener("change", show);
    show();
    const save = pill("Download CSV", () => saveCsv(chart, tables, choice.value));
    return [row(choice, save), remark(`${units} ${note}`.trim()), place];
  }

  function download(chart, { tables, sources }) {
    const { Data: data, Method: method, Citation: citation } = Object.fromEntries(sources);
    const credit = `Data: ${data} Method: ${method} ${citation}`;
    const name = `${chart.name} ${viewInName()}`;
    const picture = (suffix, make) =>
      pill(suffix.toUpperCase(), async () =>
        neomort.actions.download(name, suffix, await make(chart, credit)),
      );
    const pictures = [
      html("h3", {}, "The picture"),
      row(picture("png", neomort.picture.asPng), picture("svg", neomort.picture.asSvg)),
    ];
    return [
      ...(chart.card.querySelector(".js-plotly-plot")?.data?.length ? pictures : []),
      html("h3", {}, "The numbers, in full precision"),
      row(...tables.map((title, i) => pill(`CSV: ${title}`, () => saveCsv(chart, tables, i)))),
    ];
  }

  function embed({ card }) {
    const name = card.className.match(/card-([a-z-]+)/)[1];
    const place = html("div");
    const controls = html("input", { type: "checkbox", checked: "" });
    function write() {
      const frame = html("iframe", {
        src: neomort.address.link({ embed: name, controls: controls.checked ? null : "off" }),
        title: neomort.picture.titleOf(card),
        width: "100%",
        height: controls.checked ? 720 : 460,
        style: "border: 0",
      });
      place.replaceChildren(snippet("HTML", frame.outerHTML));
    }
    controls.addEventListener("change", write);
    write();
    const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
    return [
      html("label", {}, controls, " With its controls"),
      place,
      remark(local && "This address works on your machine only. To share it, host neomort."),
    ];
  }

  const code = (_, { python, command, setup, note }) => [
    remark([setup, note].join(" ").trim()),
    snippet("Python", python),
    snippet("Command line", command),
  ];

  const sources = (_, recipe) => [neomort.actions.facts(recipe.sources)];

  const PANELS = {
    table: ["Table", table],
    download: ["Download", download],
    sources: ["Sources", sources],
    embed: ["Embed", embed],
    code: ["Code", code],
  };

  function open(chart, first) {
    const panel = html("div", { class: "panel", tabindex: 0 });
    let recipe;
    const tabs = Object.entries(PANELS).map(([key, [label, make]]) => {
      const tab = pill(label, () => {
        for (const each of tabs) each.ariaPressed = each === tab;
        fill(panel, async (waiting) => {
          recipe ??= await neomort.actions.recipe({ chart: chart.name }, waiting);
          return make(chart, recipe);
        });
      });
      tab.autofocus = key === first;
      return tab;
    });
    const close = neomort.actions.iconButton("close", "Close", () => dialog.close());
    const heading = html("h2", { id: "share-title" }, neomort.picture.titleOf(chart.card));
    const dialog = html(
      "dialog",
      { id: "share", "aria-labelledby": "share-title", closedby: "any" },
      html("div", { class: "head" }, heading, close),
      row(...tabs),
      panel,
    );
    dialog.addEventListener("close", () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
    tabs.find((tab) => tab.autofocus).click();
  }

  neomort.dialog = { open, labels: Object.entries(PANELS).map(([key, [label]]) => [key, label]) };
})((window.neomort ??= {}));
