// The address bar holds the view. Controls write to it; the server reads it from a store.
(function (neomort) {
  "use strict";

  // Safari throws after 100 writes to the history in 30 seconds.
  const WRITE_GAP_MS = 400;

  let query = location.search;
  let lastWrite = -Infinity;
  let timer = null;
  let visits = 0;
  let untouched = true;

  // Commas, slashes and a level's "=" are legal in a query, and read better unescaped.
  const encode = (text) =>
    encodeURIComponent(text)
      .replace(/%(2C|2F|3D)/g, decodeURIComponent)
      .replace(/%20/g, "+");

  function toQuery(pairs) {
    const text = [...pairs].map(([key, value]) => `${encode(key)}=${encode(value)}`).join("&");
    return text && `?${text}`;
  }

  // A value is text, a list of texts, or null to remove the key.
  function changed(base, changes) {
    const params = new URLSearchParams(base);
    for (const [key, value] of Object.entries(changes)) {
      if (typeof value === "string") {
        params.set(key, value);
      } else {
        params.delete(key);
        for (const item of value ?? []) params.append(key, item);
      }
    }
    return toQuery(params);
  }

  function write(method) {
    clearTimeout(timer);
    timer = null;
    if (query === location.search) return;
    lastWrite = performance.now();
    history[method](null, "", location.pathname + query + location.hash);
  }

  function writeSoon() {
    const wait = lastWrite + WRITE_GAP_MS - performance.now();
    if (wait <= 0) write("replaceState");
    else timer ??= setTimeout(() => write("replaceState"), wait);
  }

  // `visits` makes each request differ from the last, even when the query is the same.
  function request() {
    document.body.classList.add("waiting");
    return { query, visit: ++visits };
  }

  function reopen() {
    const page = document.querySelector("main").id;
    if (page) dash_clientside.set_props(`${page}-address`, { data: request() });
  }

  function visit(next) {
    write("replaceState");
    if (!document.body.classList.contains("waiting")) neomort.address.settled = query;
    untouched = false;
    query = next;
    write("pushState");
    reopen();
  }

  addEventListener("popstate", () => {
    clearTimeout(timer);
    timer = null;
    query = location.search;
    reopen();
  });

  neomort.address = {
    // The last view that was shown, to return to.
    settled: "",

    get: (key) => new URLSearchParams(query).get(key),

    // Note a change that the browser has already drawn.
    amend(changes) {
      query = changed(query, changes);
      writeSoon();
    },

    // Ask the server for another view, which Back returns from.
    visit,
    go: (changes) => visit(changed(query, changes)),

    // Take up the server's spelling of the view, but leave a sound link as it was opened.
    settle(link, mended) {
      document.body.classList.remove("waiting");
      if (untouched && !mended) return;
      query = changed("", { ...link, ...neomort.embedding });
      writeSoon();
    },
  };

  (window.dash_clientside ??= {}).address = { open: request, reopen };
})((window.neomort ??= {}));
