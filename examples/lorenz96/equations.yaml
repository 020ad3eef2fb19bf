# yaml-language-server: $schema=../../pipeline/src/main/resources/schemas/config.schema.json
# Lorenz 96, typed as equations: the same system as the built-in lorenz96.
system:
  type: equations
  initial:
    x1: &start {distribution: normal, mean: 0, sd: 1}
    x2: *start
    x3: *start
    x4: *start
    x5: *start
    x6: *start
    x7: *start
    x8: *start
    x9: *start
    x10: *start
    x11: *start
    x12: *start
    x13: *start
    x14: *start
    x15: *start
    x16: *start
    x17: *start
    x18: *start
    x19: *start
    x20: *start
    x21: *start
    x22: *start
    x23: *start
    x24: *start
    x25: *start
    x26: *start
    x27: *start
    x28: *start
    x29: *start
    x30: *start
    x31: *start
    x32: *start
  parameters: {F: 256}
  drift:
    x1: (x2 - x31)*x32 - x1 + F
    x2: (x3 - x32)*x1 - x2 + F
    x3: (x4 - x1)*x2 - x3 + F
    x4: (x5 - x2)*x3 - x4 + F
    x5: (x6 - x3)*x4 - x5 + F
    x6: (x7 - x4)*x5 - x6 + F
    x7: (x8 - x5)*x6 - x7 + F
    x8: (x9 - x6)*x7 - x8 + F
    x9: (x10 - x7)*x8 - x9 + F
    x10: (x11 - x8)*x9 - x10 + F
    x11: (x12 - x9)*x10 - x11 + F
    x12: (x13 - x10)*x11 - x12 + F
    x13: (x14 - x11)*x12 - x13 + F
    x14: (x15 - x12)*x13 - x14 + F
    x15: (x16 - x13)*x14 - x15 + F
    x16: (x17 - x14)*x15 - x16 + F
    x17: (x18 - x15)*x16 - x17 + F
    x18: (x19 - x16)*x17 - x18 + F
    x19: (x20 - x17)*x18 - x19 + F
    x20: (x21 - x18)*x19 - x20 + F
    x21: (x22 - x19)*x20 - x21 + F
    x22: (x23 - x20)*x21 - x22 + F
    x23: (x24 - x21)*x22 - x23 + F
    x24: (x25 - x22)*x23 - x24 + F
    x25: (x26 - x23)*x24 - x25 + F
    x26: (x27 - x24)*x25 - x26 + F
    x27: (x28 - x25)*x26 - x27 + F
    x28: (x29 - x26)*x27 - x28 + F
    x29: (x30 - x27)*x28 - x29 + F
    x30: (x31 - x28)*x29 - x30 + F
    x31: (x32 - x29)*x30 - x31 + F
    x32: (x1 - x30)*x31 - x32 + F
  observable: >
    (x1^2 + x2^2 + x3^2 + x4^2 + x5^2 + x6^2 + x7^2 + x8^2 +
    x9^2 + x10^2 + x11^2 + x12^2 + x13^2 + x14^2 + x15^2 + x16^2 +
    x17^2 + x18^2 + x19^2 + x20^2 + x21^2 + x22^2 + x23^2 + x24^2 +
    x25^2 + x26^2 + x27^2 + x28^2 + x29^2 + x30^2 + x31^2 + x32^2) / 64
  scheme: midpoint
  dt: 0.001
  horizon: 1.27
event: {thresholds: [1300, 1560]}
estimator: {budget: 100000}
