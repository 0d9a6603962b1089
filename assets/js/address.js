// The address bar holds the view. Controls write to it; the server reads it from a store.
(function (neomort) {
  "use strict";

  // Safari throws after 100 writes to the history in 30 seconds.
  const WRITE_GAP_MS = 400;

  // Keys that are about a view rather than of it. The server is not told them.
  const ASIDE = { counts: null, embed: null, controls: null };
  // A page may open on a view other than its default one, when its link has no key at all.
  const { base, opening } = document.documentElement.dataset;
  if (opening && !location.search) history.replaceState(history.state, "", opening + location.hash);

  let query = location.search;
  let counts = null;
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

  // A user's own counts are named by a digest, which changes when the data set is replaced.
  const isOwnData = (stamp) => /^v[0-9a-f]{8}$/.test(stamp ?? "");

  // A link says which counts it was made on, and an embedded view stays embedded.
  const stamped = (made) =>
    changed(changed(query, ASIDE), { counts: made || null, ...neomort.embedding });

  function write(method) {
    clearTimeout(timer);
    timer = null;
    if (query === location.search) return;
    query = stamped((changed(query, ASIDE) || opening) && counts);
    lastWrite = performance.now();
    history[method](history.state, "", location.pathname + query + location.hash);
  }

  function writeSoon() {
    const wait = lastWrite + WRITE_GAP_MS - performance.now();
    if (wait <= 0) write("replaceState");
    else timer ??= setTimeout(() => write("replaceState"), wait);
  }

  // `visits` makes each request differ from the last, even when the query is the same.
  function request() {
    document.body.classList.add("waiting");
    return { query: changed(query, ASIDE), visit: ++visits };
  }

  function reopen() {
    const page = document.querySelector("main").id;
    if (page) dash_clientside.set_props(`${page}-address`, { data: request() });
  }

  function visit(next) {
    write("replaceState");
    if (!document.body.classList.contains("waiting")) neomort.address.lastShown = query;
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
    lastShown: "",

    changed,
    isOwnData,
    counts: () => counts,
    url: (path) => base + path,
    path: () => location.pathname.slice(base.length).replace(/\/$/, "") || "/",

    // The view as it is now, in full: the address bar may lag behind a drag.
    query: () => changed(query, { ...ASIDE, ...neomort.cohort.withoutUnused() }),
    link: (more = {}) =>
      location.origin + location.pathname + changed(neomort.address.query(), { counts, ...more }),

    get: (key) => new URLSearchParams(query).get(key),

    // Sets these keys in a link to another view.
    setKeys(link, pairs) {
      link.search = changed(link.search, Object.fromEntries(pairs.map(([k, v]) => [k, String(v)])));
    },

    // Note a change that the browser has already drawn.
    amend(changes) {
      query = changed(query, changes);
      writeSoon();
    },

    // Ask the server for another view, which Back returns from.
    visit,
    go: (changes) => visit(changed(query, changes)),

    // Take up the server's spelling of the view, but leave a sound link as it was opened.
    // Returns the counts that such a link was made on, if it says so.
    adopt(link, corrected, ownCounts) {
      counts = ownCounts || null;
      const made = untouched ? neomort.address.get("counts") : null;
      document.body.classList.remove("waiting");
      const rewritten = !untouched || corrected;
      if (rewritten) query = changed("", link);
      if (rewritten || (isOwnData(counts) && !made)) {
        query = stamped((changed(query, ASIDE) || opening) && counts);
        writeSoon();
      }
      return made;
    },
  };

  // The server guesses the page from the referrer, which a browser may withhold.
  const otherPage = (_, shown) =>
    neomort.address.path() === shown ? dash_clientside.no_update : neomort.address.path();

  (window.dash_clientside ??= {}).address = { open: request, reopen, otherPage };
})((window.neomort ??= {}));
