// The lab computes in days. A scale says where an age is drawn, and how ages and rates are read.
(function (neomort) {
  "use strict";

  // neomort/web/pages/lab/scene.py describes it.
  neomort.labScale = (scale) => ({
    ...scale,
    place: (days) => (scale.stretched ? Math.log1p(days) : days / scale.days),
    ageAt: (place) => (scale.stretched ? Math.expm1(place) : place * scale.days),
    rate: (perDay) => perDay * scale.days,

    age(days, digits = 3) {
      if (days === 0) return scale.start;
      if (scale.days === 1) return neomort.format.age(days, digits);
      const text = neomort.format.number(days / scale.days, digits + 1);
      return `${text} ${scale.unit}${text === "1" ? "" : "s"}`;
    },
  });
})((window.neomort ??= {}));
