// A figure about one series, which names it and carries its credit and the caveats that it does not mark.

import { creditOf } from "report/data.js";
import { figure } from "report/figure.js";

/** For a chart of changes from year to year, which have no errors to draw. */
export function noiseNote({ latest }) {
  return latest.few_births != null && "With so few births, most of these changes are chance.";
}

/** `describe` may also give its `lines`, so that one that is of another `series` is credited. */
export function seriesFigure(series, id, describe, options) {
  const described = () => {
    const { subtitle, notes = [], lines = [], ...rest } = describe();
    const unmarked = Object.entries(series.caveats).filter(([flag]) => !rest.chart?.marks?.(flag));
    return {
      ...rest,
      subtitle: `${series.name}. ${subtitle}`,
      notes: [
        ...notes,
        series.is_held_back && "Newer data are held back.",
        unmarked.map(([, caveat]) => caveat).join(" "),
      ],
      indicator: `${rest.indicator}, ${series.name}`,
      source: creditOf(series, ...lines.flatMap((line) => line.series ?? [])),
      file: `${series.source}-${series.population}-${id}`,
    };
  };
  return figure(id, described, options);
}
