// A chart as a picture that stands alone: title, caption, key, chart and credit, always in light.
(function (neomort) {
  "use strict";

  const PAD = 18;
  const LEAST_WIDTH = 520;
  const LEAST_HEIGHT = 220;
  const FONT = "'Source Sans 3', system-ui, sans-serif";
  const [INK, MUTED] = ["#1f2430", "#5f6673"];
  const ruler = document.createElement("canvas").getContext("2d");

  function widthOf(text, size) {
    ruler.font = `${size}px ${FONT}`;
    return 1.04 * ruler.measureText(text).width;
  }

  const dataUrl = (blob) =>
    new Promise((done) => {
      const reader = new FileReader();
      reader.onload = () => done(reader.result);
      reader.readAsDataURL(blob);
    });

  async function embedded(path) {
    const reply = await fetch(neomort.address.url(path));
    return dataUrl(await reply.blob());
  }

  // Lays out rows of text from the top down.
  class Page {
    nodes = [];
    y = PAD;

    constructor(width) {
      this.width = width;
    }

    #write(text, x, size, more) {
      const place = { x: PAD + x, y: this.y + size, "font-size": size };
      this.nodes.push(neomort.dom.svg("text", { ...place, ...more }, text));
    }

    paragraph(text, size, style = { fill: MUTED }) {
      const lines = [];
      for (const word of text.split(/\s+/).filter(Boolean)) {
        const longer = `${lines.at(-1)} ${word}`;
        if (lines.length && widthOf(longer, size) < this.width) lines[lines.length - 1] = longer;
        else lines.push(word);
      }
      for (const line of lines) {
        this.#write(line, 0, size, style);
        this.y += 1.35 * size;
      }
    }

    key(entries) {
      let x = 0;
      for (const [fill, name] of entries) {
        const width = 16 + widthOf(name, 13);
        if (x && x + width > this.width) [x, this.y] = [0, this.y + 18];
        const square = { x: PAD + x, y: this.y + 3, width: 11, height: 11, rx: 2, fill };
        this.nodes.push(neomort.dom.svg("rect", square));
        this.#write(name, x + 16, 13, { fill: INK });
        x += width + 14;
      }
      if (entries.length) this.y += 20;
    }

    chart(drawing, height) {
      drawing.setAttribute("x", PAD);
      drawing.setAttribute("y", this.y + 6);
      this.nodes.push(drawing);
      this.y += height + 14;
    }
  }

  const titleOf = (card) => card.querySelector("h2, h3").textContent;

  // Some keys stand outside their card, and name the charts that they serve.
  function keyOf(card, name) {
    const outside = card.ownerDocument.querySelectorAll(`[data-key-of~="${name}"] i`);
    return [...card.querySelectorAll(".key i"), ...outside].map((swatch) => [
      swatch.style.background,
      swatch.parentElement.textContent,
    ]);
  }

  function captionOf(card) {
    const captions = [...card.querySelectorAll(".caption")].map((caption) =>
      [...caption.childNodes]
        .filter((node) => !node.matches?.(".key, .needs-server"))
        .map((node) => node.textContent)
        .join("")
        .trim(),
    );
    return captions
      .filter(Boolean)
      .map((text) => text.replace(/(?<=[^.])$/, "."))
      .join(" ");
  }

  async function plot(graph, width, height) {
    // Marks that the page leaves to its overlay are hidden from Plotly.
    const data = graph.data.map((trace) => ({ ...trace, visible: true }));
    const figure = structuredClone({ data, layout: graph.layout });
    const text = await Plotly.toImage(figure, {
      format: "svg",
      width,
      height,
      imageDataOnly: true,
    });
    return new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  }

  async function draw({ card, name }, credit = "") {
    const { svg } = neomort.dom;
    const graph = card.querySelector(".js-plotly-plot");
    const page = new Page(Math.max(LEAST_WIDTH, graph.clientWidth));
    const height = Math.max(LEAST_HEIGHT, graph.clientHeight);
    const title = [titleOf(card), card.querySelector(".share")?.textContent].filter(Boolean);
    page.paragraph(title.join(": "), 17, { fill: INK, "font-weight": 650 });
    page.paragraph(captionOf(card), 13);
    page.paragraph(card.querySelector("b + .key")?.previousElementSibling.textContent ?? "", 13, { fill: INK });
    page.key(keyOf(card, name));
    page.chart(await plot(graph, page.width, height), height);
    page.paragraph(credit, 10.5);
    const size = { width: page.width + 2 * PAD, height: Math.ceil(page.y + PAD / 2) };
    return svg(
      "svg",
      { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": FONT, role: "img" },
      svg("title", {}, titleOf(card)),
      svg("rect", { ...size, fill: "#fff" }),
      ...page.nodes,
    );
  }

  async function asSvg(chart, credit) {
    const picture = await draw(chart, credit);
    const font = await embedded("/assets/fonts/source-sans-3.woff2");
    const face = `@font-face{font-family:"Source Sans 3";font-weight:200 900;src:url(${font})}`;
    picture.append(neomort.dom.svg("style", {}, face));
    return new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" });
  }

  async function asPng(chart, credit) {
    const image = new Image();
    image.src = await dataUrl(await asSvg(chart, credit));
    await image.decode();
    const canvas = new OffscreenCanvas(3 * image.width, 3 * image.height);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.convertToBlob();
  }

  neomort.picture = { titleOf, asSvg, asPng };
})((window.neomort ??= {}));
