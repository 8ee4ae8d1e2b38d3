// The picture of how a query was settled.
import { byId, element, number } from "./common.js";

const STAGES = { solver: "Solver", summary: "Summary", hermit: "HermiT" };

export function showSettlement(result) {
  const known = result.upper !== null;
  const proved = result.answers - result.lower;
  const refuted = known ? Math.max(0, result.upper - result.answers - result.undecided) : 0;
  const parts = [
    ["lower", result.lower, "in the lower bound"],
    ["proved", proved, "proved"],
    ["undecided", result.undecided, "undecided"],
    ["refuted", refuted, "refuted"],
  ].filter(([, count]) => count > 0);
  byId("bar").replaceChildren(...parts.map(([className, count, label]) => {
    const segment = element("span", `${number(count)} ${label}`, { className });
    segment.style.flexGrow = count;
    return segment;
  }));
  byId("bar").setAttribute("aria-label", result.summary);
  byId("lower").textContent = `lower bound ${number(result.lower)}`;
  byId("gap").textContent = known ? `gap ${number(result.upper - result.lower)}` : "";
  byId("upper").textContent = `upper bound ${known ? number(result.upper) : "unknown"}`;
  const rows = [["Bounds", number(result.lower), known ? "all others" : "none"]];
  for (const [stage, label] of Object.entries(STAGES)) {
    const step = result.steps[stage];
    if (step) rows.push([label, number(step.proved), number(step.refuted)]);
  }
  byId("stages").tBodies[0].replaceChildren(...rows.map((row) => element("tr", row.map((cell) => element("td", cell)))));
  const fragment = `The gap was checked on ${number(result.fragment_facts)} facts and ${number(result.fragment_rules)} rules. `;
  byId("fragment").textContent = `${result.fragment_facts ? fragment : ""}It took ${result.seconds.toFixed(2)} s.`;
}
