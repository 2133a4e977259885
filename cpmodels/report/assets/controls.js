// What the pointer, the keys and the buttons do. Names only ever enter the page as text nodes.

const ZOOM_STEP = 2;
const byId = (id) => document.getElementById(id);

function element(name, ...content) {
  const node = document.createElement(name);
  node.append(...content);
  return node;
}

function showTooltip(gantt, thing, event) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !thing;
  gantt.canvas.classList.toggle("pointing", Boolean(thing?.group));
  if (gantt.hovered !== thing?.bar) gantt.redraw();
  gantt.hovered = thing?.bar;
  if (!thing) return;
  const [title, facts] = describe(gantt, thing);
  const list = element("dl", ...facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
  tooltip.replaceChildren(element("b", title), list);
  const beside = (at, size, room) => Math.max(0, at + 16 + size < room ? at + 16 : at - 10 - size);
  tooltip.style.left = `${beside(event.clientX, tooltip.offsetWidth, innerWidth - 16)}px`;
  tooltip.style.top = `${beside(event.clientY, tooltip.offsetHeight, innerHeight)}px`;
}

/** Lights a route or an operation, and spells it out under the chart. Null puts the light out. */
function light(gantt, group, bar = null) {
  gantt.choose(group, bar);
  gantt.redraw();
  for (const line of document.querySelectorAll("tr.lit")) line.classList.remove("lit");
  byId("route").hidden = !group;
  if (!group) return;
  const lines = gantt.litBar ? `tr[data-bar="${bar.index}"]` : `tr[data-group="${group.index}"]`;
  for (const line of document.querySelectorAll(lines)) line.classList.add("lit");
  const [title, facts, steps] = spellOut(gantt);
  const remark = element("span", facts.map((fact) => fact.join(" ")).join("  ·  "));
  remark.className = "remark";
  const list = element("ol");
  for (const step of steps) list.append(element("li", step));
  byId("route").replaceChildren(element("b", title), remark, list);
}

function connectPointer(gantt) {
  const { canvas } = gantt;
  const under = (event) => gantt.thingAt(event.offsetX, event.offsetY);
  let drag = null;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, hasMoved: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (drag && (drag.hasMoved || Math.abs(event.clientX - drag.x) > 3)) {
      gantt.pan(drag.x - event.clientX);
      drag = { x: event.clientX, hasMoved: true };
    }
    showTooltip(gantt, drag?.hasMoved ? null : under(event), event);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (!drag || drag.hasMoved) return;
    const { group = null, bar = null } = under(event) ?? {};
    const isAgain = group?.route === "parallel" && bar?.isLabelled ? bar === gantt.litBar : group === gantt.lit;
    light(gantt, isAgain ? null : group, bar);
  });
  canvas.addEventListener("lostpointercapture", () => (drag = null));
  canvas.addEventListener("pointerleave", () => showTooltip(gantt, null));
  canvas.addEventListener("dblclick", (event) => gantt.zoom(ZOOM_STEP, gantt.timeAt(event.offsetX)));
}

/** The plain wheel is left to scroll the page. A pinch on a touchpad arrives as Ctrl and the wheel. */
function connectWheel(gantt) {
  const turn = (event) => {
    const { deltaX, deltaY } = event;
    if (event.ctrlKey || event.metaKey) gantt.zoom(1.01 ** -clamp(deltaY, -40, 40), gantt.timeAt(event.offsetX));
    else if (event.shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) gantt.pan(deltaX || deltaY);
    else return;
    event.preventDefault();
    showTooltip(gantt, null);
  };
  gantt.canvas.addEventListener("wheel", turn, { passive: false });
}

function connectKeysAndButtons(gantt) {
  const actions = {
    "+": () => gantt.zoom(ZOOM_STEP),
    "=": () => gantt.zoom(ZOOM_STEP),
    "-": () => gantt.zoom(1 / ZOOM_STEP),
    0: () => gantt.fit(),
    ArrowLeft: () => gantt.pan(-120),
    ArrowRight: () => gantt.pan(120),
    Escape: () => light(gantt, null),
  };
  addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && event.target !== byId("find")) actions[event.key]?.();
  });
  byId("zoom-in").addEventListener("click", actions["+"]);
  byId("zoom-out").addEventListener("click", actions["-"]);
  byId("zoom-fit").addEventListener("click", actions[0]);
}

function connectNames(gantt) {
  const choose = ({ group = null, bar = null }) => {
    light(gantt, group, bar);
    if (group) gantt.reveal(bar ?? group.steps[0]);
  };
  const names = [
    ...gantt.groups.map((group) => ({ name: group.name.toLowerCase(), group })),
    ...gantt.bars.filter((bar) => bar.labels).map((bar) => ({ name: bar.labels[0].toLowerCase(), group: bar.group, bar })),
  ];
  byId("find").addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    const found = wanted ? names.filter(({ name }) => name.includes(wanted)) : [];
    target.classList.toggle("missing", Boolean(wanted) && !found.length);
    choose(found.find(({ name }) => name === wanted) ?? found[0] ?? {});
  });
  const chooseLine = (event) => {
    const line = event.target.closest("tr[data-group]");
    if (!line || (event.key && event.key !== "Enter")) return;
    choose({ group: gantt.groups[line.dataset.group], bar: gantt.bars[line.dataset.bar] });
    gantt.viewport.scrollIntoView({ block: "nearest" });
  };
  for (const event of ["click", "keydown"]) document.querySelector("main").addEventListener(event, chooseLine);
}

function connectControls(gantt) {
  for (const connect of [connectPointer, connectWheel, connectKeysAndButtons, connectNames]) connect(gantt);
}
