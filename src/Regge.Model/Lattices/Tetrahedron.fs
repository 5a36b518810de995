/// A flat cell from its six squared lengths, in the order 01, 02, 03, 12, 13, 23. These serve numbers and vectors alike.
module internal Regge.Lattices.Tetrahedron

/// g₁₂, g₁₃ and g₂₃ of the Gram matrix G of the edges from corner 0, whose diagonal is the first three squares.
let inline products (half: ^T) (s01: ^T, s02: ^T, s03: ^T) (s12: ^T, s13: ^T, s23: ^T) : ^T * ^T * ^T =
    half * (s01 + s02 - s12), half * (s01 + s03 - s13), half * (s02 + s03 - s23)

/// The cofactors c₁₁, c₂₂, c₃₃, c₁₂, c₁₃ and c₂₃ of G, and then det G = 36V².
let inline cofactors (g11: ^T, g22: ^T, g33: ^T) (g12: ^T, g13: ^T, g23: ^T) : ^T * ^T * ^T * ^T * ^T * ^T * ^T =
    let c11: ^T = g22 * g33 - g23 * g23
    let c12: ^T = g13 * g23 - g12 * g33
    let c13: ^T = g12 * g23 - g13 * g22

    c11,
    g11 * g33 - g13 * g13,
    g11 * g22 - g12 * g12,
    c12,
    c13,
    g12 * g13 - g23 * g11,
    g11 * c11 + g12 * c12 + g13 * c13

/// V, or NaN if the lengths make no tetrahedron.
let inline volume ([<InlineIfLambda>] squared: int -> float) : float =
    let a, b, c = squared 0, squared 1, squared 2
    let ab, ac, bc = products 0.5 (a, b, c) (squared 3, squared 4, squared 5)
    let _, _, _, _, _, _, determinant = cofactors (a, b, c) (ab, ac, bc)
    sqrt determinant / 6.0
