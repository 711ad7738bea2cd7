// What an axis or a column of strikes is called, by the field of the API that they are in.

export const STRIKE_AXES = {
  spread_bp: "Strike, bp",
  upfront_pct: "Strike upfront, %",
  price: "Strike price",
};
