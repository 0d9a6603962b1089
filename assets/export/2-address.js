// The address of an exported page. Only sliders can change the view, and their keys follow the "#".
(function (neomort) {
  "use strict";

  const { scene, path } = neomort.saved;
  const sliders = scene.sliders ?? {};
  // Safari throws after 100 writes to the history in 30 seconds.
  const WRITE_GAP_MS = 400;
  const DAYS = { h: 1 / 24, mo: 365.25 / 12, y: 365.25 };

  let keys = new URLSearchParams();
  let lastWrite = -Infinity;
  let timer = null;

  const textOf = (name, value) => neomort.Slider.write(sliders[name], value);

  function numberIn(text, { written, stops }) {
    if (written?.includes(text)) return stops[written.indexOf(text)];
    const [, digits, unit] = text.match(/^(.*?)(h|mo|y)?$/s);
    if (!digits.trim() || (unit && !written)) return NaN;
    return Number(digits) * (DAYS[unit] ?? 1);
  }

  // The sliders' values in the address. One that cannot be used is dropped, with a notice.
  function read(notices) {
    const values = {};
    for (const [name, text] of [...keys]) {
      const slider = Object.hasOwn(sliders, name) && sliders[name];
      const value = slider && numberIn(text, slider);
      if (slider && value >= slider.limits[0] && value <= slider.limits[1]) {
        values[name] = slider.onlyStops ? slider.stops[neomort.lastUpTo(slider.stops, value)] : value;
        if (Math.abs(values[name] - value) < 1e-6) continue;
        keys.set(name, textOf(name, values[name]));
        notices.push(`This saved page has no ${name} ${text}, so it shows ${keys.get(name)}.`);
      } else {
        keys.delete(name);
        if (slider) notices.push(`The setting “${name}” cannot be “${text}”, so it is as saved.`);
        else if (text) notices.push(`This saved page cannot change the setting “${name}”.`);
      }
    }
    return values;
  }

  function write() {
    timer = null;
    lastWrite = performance.now();
    const hash = String(keys) && `#${keys}`;
    // A frame that its page has filled has no address of its own.
    if (location.protocol !== "about:")
      history.replaceState(history.state, "", location.href.split("#")[0] + hash);
  }

  // No key means the saved value, so a slider that has gone back to its default must say so.
  function amend(changes) {
    for (const [name, text] of Object.entries(changes)) {
      if (!Object.hasOwn(sliders, name)) continue;
      const { default: usual } = sliders[name];
      if (text === null && usual === scene.values[name]) keys.delete(name);
      else keys.set(name, text ?? textOf(name, usual));
    }
    const wait = lastWrite + WRITE_GAP_MS - performance.now();
    if (wait <= 0) write();
    else timer ??= setTimeout(write, wait);
  }

  const query = () => (String(keys) ? `?${keys}` : "");

  function show() {
    if (!scene.link) return;
    const notices = [...scene.notices];
    const values = { ...scene.values, ...read(notices) };
    if (notices.length > scene.notices.length) amend({});
    const page = document.querySelector("main").id;
    dash_clientside.set_props(`${page}-scene`, { data: { ...scene, values, notices, query: query() } });
  }

  // An anchor may come before the keys, as in #the-crossover&gap=3.
  function partsOf(hash) {
    const [, anchor = "", rest] = hash.match(/^#?(?:([^&=]*)(?:&|$))?(.*)/s);
    return [anchor, new URLSearchParams(rest)];
  }

  function open() {
    const [anchor, wanted] = partsOf(location.hash);
    // A jump within the page leaves the sliders where they are.
    if (anchor && !String(wanted) && neomort.bench) return amend({});
    keys = wanted;
    show();
    document.getElementById(anchor)?.scrollIntoView();
  }

  Object.assign(neomort.address, {
    path: () => path,
    query,
    link: () => location.href,
    get: (key) => keys.get(key),
    adopt: () => null,
    amend,
    go(changes) {
      amend(changes);
      show();
    },
    setKeys(link, pairs) {
      if (!link.href) return;
      const [anchor, wanted] = partsOf(link.hash);
      for (const pair of pairs) wanted.set(...pair);
      link.hash = [anchor, String(wanted)].filter(Boolean).join("&");
    },
  });

  // The toolbars ask the server for tables and code, so only the switch of theme is left.
  neomort.addToolbars = () => document.getElementById("site-tools").append(neomort.themeButton());

  neomort.saved.drawPage();
  neomort.startPage();
  open();
  addEventListener("hashchange", open);
})((window.neomort ??= {}));
