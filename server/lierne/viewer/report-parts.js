/** What a report is set in. */

import { element } from "./dom.js";

/** @param {string} title @param {import("./dom.js").Child[]} content */
export const section = (title, ...content) =>
  element("section", {}, [element("h3", {}, [title]), ...content]);

/** @param {string} words */
export const aside = (words) => element("p", {}, [element("small", {}, [words])]);

/** @param {string} words */
export const below = (words) => element("small", { class: "below" }, [words]);

/** @param {string[][]} rows Each a name, a value, its unit, and a remark. */
export const figures = (rows, style = "figures") =>
  element(
    "dl",
    { class: style },
    rows.map(([name, value, unit, remark]) =>
      element("div", {}, [
        element("dt", {}, [name]),
        element("dd", {}, [value, unit && element("small", {}, [` ${unit}`])]),
        remark && element("dd", { class: "remark" }, [remark]),
      ]),
    ),
  );
