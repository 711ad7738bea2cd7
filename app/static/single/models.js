// The editable row of one option model: its name, its parameters and, for an index, its method.

import { field, html, input, select } from "../page/dom.js";

/** Each model's label, and its parameters as [label, opening value]. */
const MODELS = {
  black: ["Black", { volatility: ["Volatility", 0.5] }],
  displaced_diffusion: [
    "Displaced diffusion",
    { volatility: ["Volatility", 0.5], beta: ["Beta", 0.5] },
  ],
  jump_diffusion: [
    "Jump diffusion",
    {
      volatility: ["Volatility", 0.4],
      jump_intensity: ["Jumps a year", 0.5],
      jump_mean: ["Jump mean", 0.3],
      jump_volatility: ["Jump vol", 0.25],
    },
  ],
  sabr: ["SABR", { alpha: ["Alpha", 0.48], beta: ["Beta", 1], rho: ["Rho", 0.3], nu: ["Nu", 0.9] }],
  heston: [
    "Heston",
    {
      initial_variance: ["Variance", 0.25],
      kappa: ["Kappa", 1.5],
      theta: ["Theta", 0.25],
      sigma: ["Sigma", 0.8],
      rho: ["Rho", 0.4],
    },
  ],
  rating_transition: [
    "Rating transition",
    {
      spreads_bp: ["Spreads, bp", [60, 110, 350]],
      probabilities: ["Probabilities", [0.1, 0.82, 0.08]],
    },
  ],
  cir_plus_plus: [
    "CIR++",
    {
      kappa: ["Kappa", 0.3],
      theta: ["Theta", 0.012],
      sigma: ["Sigma", 0.1],
      initial_intensity: ["Intensity", 0.005],
    },
  ],
  market_model: [
    "Market model",
    {
      volatility: ["Volatility", 0.5],
      correlation_decay: ["Corr. decay", 0],
      paths: ["Paths", 5000],
    },
  ],
};
const READ_AS = { spreads_bp: "numbers", probabilities: "decimals", paths: "number" };
const NAMES = Object.fromEntries(Object.entries(MODELS).map(([name, [label]]) => [name, label]));
const METHODS = {
  pedersen: "Pedersen",
  adjusted_forward: "Adjusted forward",
  copula: "Copula",
  forward_price: "Forward price",
};

function parameterBoxes(name, values) {
  return Object.entries(MODELS[name][1]).map(([key, [label, usual]]) => {
    const kind = READ_AS[key] ?? "decimal";
    const box = input({ "data-as": kind }, [values[key] ?? usual].flat().join(" "));
    return { key, label, box };
  });
}

export function modelRow(values) {
  const name = select({ "aria-label": "Model" }, NAMES, values.name);
  const method = select({ "aria-label": "Method" }, METHODS, values.method ?? "adjusted_forward");
  const correlation = input({ "data-as": "decimal" }, values.correlation ?? 0.3);
  const correlationField = field("Correlation", correlation);
  const holder = html("div", { class: "fields parameters" });
  let parameters;

  function fill(given) {
    parameters = parameterBoxes(name.value, given);
    holder.replaceChildren(
      ...parameters.map(({ label, box }) => field(label, box)),
      correlationField,
    );
  }
  name.addEventListener("input", () => fill({}));
  fill(values);

  return {
    cells: [html("div", { class: "choice" }, html("i", { class: "swatch" }), name, method), holder],

    /** Shows the controls that apply to this underlying, and gives their part of a trade. */
    draft(isIndex) {
      method.hidden = !isIndex;
      correlationField.hidden = !isIndex || method.value !== "copula";
      const model = { name, ...Object.fromEntries(parameters.map(({ key, box }) => [key, box])) };
      return {
        model,
        ...(isIndex && { method }),
        ...(!correlationField.hidden && { correlation }),
      };
    },
  };
}

/** Names each trade's model by what sets it apart from the others. */
export function modelLabels(trades) {
  const differs = (among, get) => new Set(among.map((each) => String(get(each)))).size > 1;
  return trades.map(({ model, method, correlation }) => {
    const alike = trades.filter((other) => other.model.name === model.name);
    const copulas = trades.filter((other) => other.method === method);
    const traits = [
      differs(trades, (each) => each.model.name) && NAMES[model.name],
      differs(trades, (each) => each.method) && METHODS[method],
      ...Object.entries(MODELS[model.name][1]).map(
        ([key, [label]]) => differs(alike, (each) => each.model[key]) && `${label} ${model[key]}`,
      ),
      differs(copulas, (each) => each.correlation) && `Correlation ${correlation}`,
    ];
    return traits.filter(Boolean).join(", ") || NAMES[model.name];
  });
}
