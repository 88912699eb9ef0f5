/** The drawing's colours, as CSS strings. */

export const COLORS = {
  ground: "#e4ddcf",
  groundLine: "#c9c0ae",
  surface: "#efe2c8",
  solid: "#c2a578",
  glass: "#b4d9ea",
  shell: "#d99a6c",
  shellLine: "#7a3d22",
  oddCourse: "#e9dab9",
  evenCourse: "#c9ab7c",
  springer: "#8792a0",
  joint: "#4a3d2c",
  loaded: "#a3b1e0",
  ink: "#33302b",
  support: "#27313b",
  reaction: "#0d7d78",
  load: "#4a6fb5",
  tie: "#1d5fc4",
  limit: "#2f8f4e",
  faint: "#b9b09f",
  topFace: "#e0129a",
  bottomFace: "#00a3d9",
  fault: "#d81e1e",
};

/** Red, green and blue of a colour such as "#d99a6c". @param {string} color */
export const channelsOf = (color) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));

/** Told apart from their neighbours, and from the ties. */
export const RIB_COLORS = ["#7e1c5c", "#d9662b", "#0d7d78", "#c03642", "#a8841c", "#4b3a8f"];

/** From no force to the largest: light to dark, so that it also reads in grey and to colour-blind eyes. */
const STOPS = [
  [222, 168, 78],
  [226, 110, 52],
  [192, 54, 66],
  [126, 28, 92],
  [46, 18, 78],
];

export const RAMP = Array.from({ length: 64 }, (_, step) => {
  const along = (step / 63) * (STOPS.length - 1);
  const below = Math.min(Math.floor(along), STOPS.length - 2);
  const mixed = STOPS[below].map((from, at) =>
    Math.round(from + (STOPS[below + 1][at] - from) * (along - below)),
  );
  return `#${mixed.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
});

/** @param {number} along From 0 to 1. */
export const rampColor = (along) => RAMP[Math.round(Math.min(along, 1) * (RAMP.length - 1))];

/**
 * Colour follows a member's width, the root of its force: most members carry little, and still differ.
 * @param {number} share of the largest force
 */
export const forceColor = (share) => rampColor(Math.sqrt(share));

/** The share of the largest force at a place from 0 to 1 along the ramp. @param {number} along */
export const shareAt = (along) => along ** 2;
