// The preview and the options: everything with which a visitor corrects how files are read.
(function (neomort) {
  "use strict";

  const { html } = neomort.dom;
  const flag = (name) => `--${name.replaceAll("_", "-")}`;

  function select(attributes, pairs, value) {
    const options = pairs.map(([key, text]) => html("option", { value: key }, text));
    return Object.assign(html("select", attributes, ...options), { value });
  }

  const labelled = (name, label, control) =>
    html(
      "label",
      { class: "field", "data-option": name },
      html("span", {}, label, " ", html("code", {}, flag(name))),
      control,
    );

  // For a shell, which must take a label as text too.
  const quoted = (text) =>
    /^[\w.,=/+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

  (neomort.data ??= {}).Choices = class {
    // Under the names of the command line's options. `column` and `cut` go by column, and
    // `counts` by file.
    values = {};
    #shown = "";
    #preview = html("div", { id: "preview" });

    constructor({ roles, groups }, onChange) {
      Object.assign(this, { roles, onChange });
      const sections = groups.map(([title, fields], i) =>
        html(
          "details",
          i ? {} : { open: "" },
          html("summary", {}, title),
          html("div", { class: "fields" }, ...fields.map((field) => this.#field(field))),
        ),
      );
      this.form = html("form", {}, ...sections);
      this.form.onsubmit = (event) => event.preventDefault();
      const title = html("h2", {}, "How it is read");
      this.node = html("section", { class: "card card-choices" }, title, this.#preview, this.form);
    }

    reset() {
      this.values = {};
      this.form.reset();
      this.show(null);
    }

    // What was said of columns need not hold for other files, sheets or names.
    forgetColumns() {
      for (const name of ["column", "cut", "by"]) delete this.values[name];
    }

    show(preview) {
      if (this.#shown === JSON.stringify(preview)) return;
      this.#shown = JSON.stringify(preview);
      if (!preview) return this.#preview.replaceChildren();
      const focused = document.activeElement.id;
      const scrolled = [...this.#preview.querySelectorAll(".columns")].map((box) => box.scrollTop);
      this.#preview.replaceChildren(
        ...this.#sheets(preview.sheets),
        ...this.#counts(preview),
        ...preview.tables.flatMap((table, i) => this.#table(table, i)),
        ...this.#factors(preview),
        html("div", { class: "fields" }, ...preview.cuts.map((key, i) => this.#cut(key, i))),
      );
      this.#preview.querySelectorAll(".columns").forEach((box, i) => (box.scrollTop = scrolled[i]));
      document.getElementById(focused)?.focus({ preventScroll: true });
    }

    // Marks the fields that a problem names as the way out.
    blame({ problem = "", option = "" }) {
      for (const field of this.node.querySelectorAll("[data-option]")) {
        const name = field.dataset.option;
        const blamed = name === option || new RegExp(`${flag(name)}\\b`).test(problem);
        field.classList.toggle("blamed", blamed);
        if (blamed) field.closest("details")?.setAttribute("open", "");
      }
    }

    command(files) {
      const words = Object.entries(this.values).flatMap(([name, value]) => {
        if (value === true) return [flag(name)];
        if (typeof value === "string") return [flag(name), quoted(value)];
        return Object.entries(value).flatMap((pair) => [flag(name), quoted(pair.join("="))]);
      });
      const names = files.map(({ name }) => quoted(name.replace(/^-/, "./-")));
      return ["neomort import", ...names, ...words, "--name my-cohort"].join(" ");
    }

    #set(name, value) {
      if (value) this.values[name] = value;
      else delete this.values[name];
      if (name === "sheet" || name === "header") this.forgetColumns();
      this.onChange();
    }

    #setOf(name, key, value) {
      const others = Object.entries(this.values[name] ?? {}).filter(([other]) => other !== key);
      this.values[name] = Object.fromEntries(value ? [...others, [key, value]] : others);
    }

    #field({ name, label, placeholder: usual, choices }) {
      const pairs = [["", usual], ...choices.map((choice) => [choice, choice])];
      const control = choices.length
        ? select({}, pairs, "")
        : html("input", usual ? { placeholder: usual, spellcheck: false } : { type: "checkbox" });
      control.onchange = () => this.#set(name, usual ? control.value.trim() : control.checked);
      return labelled(name, label, control);
    }

    #sheets(names) {
      if (!names.length) return [];
      const pairs = [["", "the first with deaths by age"], ...names.map((name) => [name, name])];
      const control = select({ id: "sheet" }, pairs, this.values.sheet ?? "");
      control.onchange = () => this.#set("sheet", control.value);
      return [html("div", { class: "fields" }, labelled("sheet", "Sheet", control))];
    }

    #counts({ unnamed, counts }) {
      const fields = unnamed.map((file, i) => {
        const chosen = Object.hasOwn(this.values.counts ?? {}, file) ? this.values.counts[file] : "";
        const pairs = [["", "what the file says"], ...counts];
        const control = select({ id: `counts-${i}` }, pairs, chosen);
        control.onchange = () => {
          this.#setOf("counts", file, control.value);
          this.#set("by", "");
        };
        return labelled("counts", `The numbers in ${file} are`, control);
      });
      return fields.length ? [html("div", { class: "fields" }, ...fields)] : [];
    }

    #table({ file, shape, columns, more }, number) {
      const caption = html("p", { class: "caption" }, html("b", {}, file), `: ${shape}`);
      if (!columns) return [caption];
      if (more) caption.append(`. ${more} more columns are not shown.`);
      const heads = ["Column", "First values", "Meaning"].map((text) => html("th", {}, text));
      const rows = columns.map((column) => this.#column(column, number));
      const table = html("table", {}, html("thead", {}, html("tr", {}, ...heads)));
      table.append(html("tbody", {}, ...rows));
      return [caption, html("div", { class: "columns", "data-option": "column" }, table)];
    }

    #column({ key, name, role, values }, number) {
      const attributes = { id: `role-${number}-${encodeURIComponent(key)}` };
      const control = select(
        { ...attributes, "aria-label": `Meaning of ${name}` },
        this.roles,
        role,
      );
      control.onchange = () => {
        this.#setOf("column", key, control.value);
        this.#setOf("cut", key, "");
        this.#set("by", "");
      };
      return html(
        "tr",
        { "data-role": role },
        html("th", { scope: "row" }, name),
        html("td", { class: "values" }, ...values.map((value) => html("span", {}, value))),
        html("td", {}, control),
      );
    }

    #factors({ factors, by }) {
      if (!factors.length) return [];
      const boxes = factors.map((name, i) =>
        Object.assign(html("input", { type: "checkbox", id: `by-${i}` }), {
          checked: by.includes(name),
          onchange: () =>
            this.#set("by", factors.filter((_, j) => boxes[j].checked).join() || "none"),
        }),
      );
      const legend = html("legend", {}, "Factors to keep ", html("code", {}, flag("by")));
      const labels = factors.map((name, i) => html("label", {}, boxes[i], name));
      return [html("fieldset", { "data-option": "by" }, legend, ...labels)];
    }

    #cut(key, number) {
      const control = html("input", { id: `cut-${number}`, placeholder: "the usual, or A,B,C" });
      control.value = Object.hasOwn(this.values.cut ?? {}, key) ? this.values.cut[key] : "";
      control.onchange = () => {
        this.#setOf("cut", key, control.value.trim());
        this.onChange();
      };
      return labelled("cut", `Cut ${key} at`, control);
    }
  };
})((window.neomort ??= {}));
