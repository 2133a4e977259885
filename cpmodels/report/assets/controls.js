// What the pointer, the keys and the buttons do. Names only ever enter the page as text nodes.

const ZOOM_STEP = 2;
const byId = (id) => document.getElementById(id);

function element(name, ...content) {
  const node = document.createElement(name);
  node.append(...content);
  return node;
}

/** A title, and facts as pairs. */
function describe({ timeline, level, dated }, { bar, group, time }) {
  if (bar) {
    const what = bar.note || bar.style.name;
    const times = [
      ["On", bar.row.name],
      ["Start", timeline.moment(bar.start)],
      ["End", timeline.moment(bar.end)],
      ["Duration", timeline.length(bar.end - bar.start)],
    ];
    return [group ? `${group.name} · ${what}` : what, [...times, ...(group?.facts ?? [])]];
  }
  if (group) {
    const others = dated.filter((other) => other !== group && other.due === group.due).map(({ name }) => name);
    const listed = others.slice(0, 8).join(", ") + (others.length > 8 ? ` and ${others.length - 8} more` : "");
    return [group.name, listed ? [...group.facts, ["Also due", listed]] : group.facts];
  }
  const volume = level.steps.findLast(([from]) => from <= time)?.[1] ?? 0;
  return ["Feed buffer", [["At", timeline.moment(time)], ["Holds", `${volume} of ${level.capacity}`]]];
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

/** Lights a job's or batch's route and spells it out under the chart. Null puts the light out. */
function light(gantt, group) {
  gantt.lit = group;
  gantt.redraw();
  document.querySelector("tr.lit")?.classList.remove("lit");
  byId("route").hidden = !group;
  if (!group) return;
  document.querySelector(`tr[data-group="${group.index}"]`)?.classList.add("lit");
  const facts = element("span", group.facts.map((fact) => fact.join(" ")).join("  ·  "));
  facts.className = "remark";
  const steps = group.steps.map(({ row, start }) => element("li", `${row.name}: ${gantt.timeline.moment(start)}`));
  byId("route").replaceChildren(element("b", group.name), facts, element("ol", ...steps));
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
    const group = under(event)?.group ?? null;
    if (drag && !drag.hasMoved) light(gantt, group === gantt.lit ? null : group);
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
  const choose = (group) => {
    light(gantt, group);
    if (group) gantt.reveal(group);
  };
  byId("find").addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    const found = wanted ? gantt.groups.filter(({ name }) => name.toLowerCase().includes(wanted)) : [];
    target.classList.toggle("missing", Boolean(wanted) && !found.length);
    choose(found.find(({ name }) => name.toLowerCase() === wanted) ?? found[0] ?? null);
  });
  const chooseLine = (event) => {
    const line = event.target.closest("tr[data-group]");
    if (!line || (event.key && event.key !== "Enter")) return;
    choose(gantt.groups[line.dataset.group]);
    gantt.viewport.scrollIntoView({ block: "nearest" });
  };
  for (const event of ["click", "keydown"]) document.querySelector("main").addEventListener(event, chooseLine);
}

function connectControls(gantt) {
  for (const connect of [connectPointer, connectWheel, connectKeysAndButtons, connectNames]) connect(gantt);
}
