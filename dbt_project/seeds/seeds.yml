seeds:
  - name: segregation_rules
    description: >
      How each combination is segregated (UPC chapter 3), one row for each rule. The first rule that fits
      applies, and an empty condition fits everything. A rule shares by `weights` or follows `steps`.
      "PIE>T" fills that share until its total reaches T or the energy runs out.
    config:
      column_types:
        priority: integer
        only_if: varchar
