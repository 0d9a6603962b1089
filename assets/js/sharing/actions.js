// What the toolbars are made of: icons, the clipboard, downloads, and questions to the server.
(function (neomort) {
  "use strict";

  const TOAST_MS = 2500;
  const ICONS = {
    link: "M6.5 9.5l3-3M7 4.5l1.2-1.2a3.2 3.2 0 014.5 4.5L11.5 9M9 11.5l-1.2 1.2a3.2 3.2 0 01-4.5-4.5L4.5 7",
    table: "M2 3h12v10H2zM2 6.3h12M2 9.7h12M6 3v10",
    download: "M8 2v8M4.8 7L8 10.2 11.2 7M2.5 11.5v2h11v-2",
    sources: "M8 1.7a6.3 6.3 0 100 12.6A6.3 6.3 0 008 1.7zM8 7.3v4M8 4.8v.1",
    embed: "M5 4.5L1.5 8 5 11.5M11 4.5L14.5 8 11 11.5M9 3l-2 10",
    code: "M2 3.5L6.5 8 2 12.5M8.5 12.5H14",
    save: "M3.5 1.8h6l3 3v9.4h-9zM8 6v5M5.8 9L8 11.2 10.2 9",
    theme: "M13.5 9.7A5.8 5.8 0 016.3 2.5a5.8 5.8 0 107.2 7.2z",
    close: "M3.5 3.5l9 9M12.5 3.5l-9 9",
  };
  let toast, toastTimer;

  // A failure is said aloud, so no click ends in silence.
  function button(attributes, content, act) {
    const node = neomort.dom.html("button", { type: "button", ...attributes }, content);
    node.addEventListener("click", async () => {
      if (node.ariaBusy) return;
      node.ariaBusy = "true";
      try {
        await act();
      } catch (error) {
        announce(error.message);
      }
      node.ariaBusy = null;
    });
    return node;
  }

  function iconButton(icon, label, act) {
    const { svg } = neomort.dom;
    const picture = svg(
      "svg",
      { viewBox: "0 0 16 16", "aria-hidden": true },
      svg("path", { d: ICONS[icon] }),
    );
    return button({ class: "icon", title: label, "aria-label": label }, picture, act);
  }

  // Outside an open dialog, everything is inert.
  const topmost = () => document.querySelector("dialog[open]") ?? document.body;

  function announce(text) {
    toast ??= neomort.dom.html("p", { id: "toast", role: "status", popover: "manual" });
    topmost().append(toast);
    toast.showPopover?.(); // in older browsers it is an ordinary fixed element
    toast.textContent = text;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => toast.remove(), TOAST_MS + 30 * text.length);
  }

  // A department's server is often plain HTTP, where there is only the old way to copy.
  function copyBySelection(text) {
    const focused = document.activeElement;
    const box = neomort.dom.html("textarea", { style: "position: fixed; opacity: 0" }, text);
    topmost().append(box);
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    focused.focus();
    if (!copied) throw new Error("The browser refused to copy. Select the text and copy it.");
  }

  async function copy(text, what) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      copyBySelection(text);
    }
    announce(`${what} copied`);
  }

  function download(name, suffix, content) {
    const words = `neomort ${name}`.toLowerCase().match(/[a-z0-9]+/g);
    const href = URL.createObjectURL(content);
    neomort.dom.html("a", { href, download: `${words.join("-")}.${suffix}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  // Asks about the view as it is now. The server waits a second itself before it says to ask again.
  async function ask(path, question, waiting = () => true) {
    const { address } = neomort;
    const view = { page: address.path(), view: address.query(), counts: address.counts() ?? "" };
    const url = neomort.address.url(`${path}?${new URLSearchParams({ ...view, ...question })}`);
    for (;;) {
      const reply = await fetch(url).catch(() => null);
      if (!reply?.ok) throw new Error("The server did not answer. Try again in a moment.");
      if (!reply.headers.get("Content-Type").includes("json")) return reply.blob();
      const answer = await reply.json();
      if (answer.problem) throw new Error(answer.problem);
      if (reply.status === 200) return answer;
      if (waiting(`${answer.waiting}…`) === false) throw new Error("Cancelled.");
    }
  }

  const recipe = (question, waiting) => ask("/recipe", question, waiting);

  const facts = (pairs) =>
    neomort.dom.html(
      "dl",
      { class: "facts" },
      ...pairs.flatMap(([name, text]) => [
        neomort.dom.html("dt", {}, name),
        neomort.dom.html("dd", {}, text),
      ]),
    );

  neomort.actions = { button, iconButton, announce, copy, download, ask, recipe, facts };
})((window.neomort ??= {}));
