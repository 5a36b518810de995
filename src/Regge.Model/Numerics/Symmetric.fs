namespace Regge.Numerics

/// A vector of three numbers.
[<Struct>]
type internal Triple =
    {
        X: float
        Y: float
        Z: float
    }

    member inline this.Times(k: float) : Triple = { X = k * this.X; Y = k * this.Y; Z = k * this.Z }

    /// This and k times another.
    member inline this.Plus(k: float, other: Triple) : Triple =
        { X = this.X + k * other.X; Y = this.Y + k * other.Y; Z = this.Z + k * other.Z }

    /// The vector that has these components in a basis.
    member inline this.Along(a: Triple, b: Triple, c: Triple) : Triple = a.Times(this.X).Plus(this.Y, b).Plus(this.Z, c)

    member inline this.Dot(other: Triple) : float = this.X * other.X + this.Y * other.Y + this.Z * other.Z

    member inline this.Cross(other: Triple) : Triple =
        {
            X = this.Y * other.Z - this.Z * other.Y
            Y = this.Z * other.X - this.X * other.Z
            Z = this.X * other.Y - this.Y * other.X
        }

    member this.Unit: Triple = this.Times(1.0 / sqrt (this.Dot this))

/// A positive definite 3 × 3 matrix, by its rows. It allocates nothing, as there is one for each of millions of cells.
[<Struct>]
type internal Symmetric =
    {
        RowX: Triple
        RowY: Triple
        RowZ: Triple
    }

    member this.Times(x: Triple) : Triple = { X = this.RowX.Dot x; Y = this.RowY.Dot x; Z = this.RowZ.Dot x }

    member this.Determinant: float = this.RowX.Dot(this.RowY.Cross this.RowZ)

    /// U⁻¹x, where U is this matrix's symmetric square root. By the Cayley–Hamilton theorem U and U⁻¹ are polynomials in the
    /// matrix, given U's three invariants (Hoger and Carlson, Quart. Appl. Math. 42, 113).
    member this.OverRoot(x: Triple) : Triple =
        let a, b, c = this.RowX, this.RowY, this.RowZ
        let trace, pairs = a.X + b.Y + c.Z, a.X * b.Y + a.X * c.Z + b.Y * c.Z - a.Y * a.Y - a.Z * a.Z - b.Z * b.Z
        let third = sqrt this.Determinant
        let mutable first, second, before = sqrt (3.0 * trace), 0.0, infinity

        // This falls to the root's trace, at least nine times nearer each time.
        while first < before * (1.0 - 1e-15) do
            before <- first
            second <- sqrt (pairs + 2.0 * first * third)
            first <- sqrt (trace + 2.0 * second)

        let once = this.Times x

        let root =
            this
                .Times(once)
                .Plus(second - first * first, once)
                .Plus(-first * third, x)
                .Times(1.0 / (third - first * second))

        once.Plus(-first, root).Plus(second, x).Times(1.0 / third)

/// Three vectors that span space, such as a cell's edges from one corner.
[<Struct>]
type internal Basis =
    {
        A: Triple
        B: Triple
        C: Triple
    }

    /// The vector that has some components in this basis.
    member this.Vector(components: Triple) : Triple = components.Along(this.A, this.B, this.C)

    /// A covector's values on the three vectors.
    member this.AtCorners(covector: Triple) : Triple =
        { X = covector.Dot this.A; Y = covector.Dot this.B; Z = covector.Dot this.C }

    member private this.Dual: Basis =
        let over = 1.0 / this.A.Dot(this.B.Cross this.C)

        {
            A = this.B.Cross(this.C).Times over
            B = this.C.Cross(this.A).Times over
            C = this.A.Cross(this.B).Times over
        }

    /// A vector's components in this basis.
    member this.Coordinates(vector: Triple) : Triple = this.Dual.AtCorners vector

    /// The covector that has some values on the three vectors.
    member this.Covector(values: Triple) : Triple = this.Dual.Vector values

    /// An inverse metric that is given in this basis, in the one in which these vectors are written.
    member this.Transform(inverse: Symmetric) : Symmetric =
        let a, b, c = this.A, this.B, this.C
        let inline row (column: Triple) = inverse.Times(column).Along(a, b, c)

        {
            RowX = row { X = a.X; Y = b.X; Z = c.X }
            RowY = row { X = a.Y; Y = b.Y; Z = c.Y }
            RowZ = row { X = a.Z; Y = b.Z; Z = c.Z }
        }
