namespace Regge

open System
open System.Collections.Generic

/// Why a ray has no later rows.
[<RequireQualifiedAccess>]
type RayEnding =
    /// It has reached the last look-back time.
    | Lookback
    /// It has reached the start of the history, or of the part in which the struts are time-like.
    | Start
    /// It has met an edge or a vertex. The two ways round an edge differ, so it cannot go on.
    | Edge
    /// It has met a wall so nearly side on that its crossing cannot be placed.
    | Grazing

/// The means over the sky at one look-back time. The distances are angular-diameter distances.
[<Sealed>]
type HubblePoint
    internal (lookback: float, redshift: float, scatter: float, distances: float[], smooth: (float * float) option) =
    member _.Lookback: float = lookback
    member _.Redshift: float = redshift

    /// The standard deviation of (1 + z) l/l₀, where l₀ is the observer's edge length.
    member _.Scatter: float = scatter

    /// Of a beam that nothing focuses.
    member _.Affine: float = distances[0]

    /// Of a thin beam, which the walls focus. That they do is an artefact of flat cells.
    member _.Thin: float = distances[1]

    /// Of a wide beam, which the edges focus too.
    member _.Wide: float = distances[2]

    /// The distance at this redshift in FLRW with the observer's H, density and Λ; null if that never has the redshift.
    member _.Flrw: Nullable<float> = smooth |> Option.map fst |> Option.toNullable

    /// The same for an empty beam.
    member _.EmptyBeam: Nullable<float> = smooth |> Option.map snd |> Option.toNullable

/// What the tracer leaves: for each ray and each look-back time that it has reached, the values from z to walls.
[<NoComparison; NoEquality>]
type internal Records =
    {
        /// Three numbers for each ray.
        Directions: float[]
        Lookbacks: float[]
        /// l at each look-back time.
        Lengths: float[]
        Values: float[]
        /// How many look-back times each ray has reached.
        Reached: int[]
        Endings: RayEnding[]
    }

    static member Width: int = 6
    member this.Place(ray: int, stop: int) : int = Records.Width * (ray * this.Lookbacks.Length + stop)

/// What an observer sees.
[<Sealed>]
type Sky internal (time: float, records: Records, diagram: HubblePoint[], diagnostics: (Column * float) list) =
    static let columns =
        [|
            Columns.number "ray" "ray"
            Columns.number "dx" "direction along x"
            Columns.number "dy" "direction along y"
            Columns.number "dz" "direction along z"
            Column("lookback", "look-back time", Dimension(0, 1), Parity.Even)
            Columns.length "l" "edge length l"
            Columns.number "z" "redshift z"
            Columns.length "d_affine" "d_affine"
            Columns.length "d_thin" "d_thin"
            Columns.length "d_wide" "d_wide"
            Columns.number "shear" "shear"
            Columns.number "walls" "walls crossed"
        |]

    /// The columns of a ray's row.
    static member Columns: IReadOnlyList<Column> = columns

    /// The observer's moment, as the history's t.
    member _.Time: float = time

    member _.RayCount: int = records.Reached.Length

    /// The look-back times that were asked for and lie within the history, ascending.
    member _.Lookbacks: IReadOnlyList<float> = records.Lookbacks

    /// A point for each look-back time that some ray has reached.
    member _.Diagram: IReadOnlyList<HubblePoint> = diagram

    /// The counts of rays by their endings, the scatter of z, and each distance's apparent Ω_Λ where that can be fitted.
    member _.Diagnostics: IReadOnlyDictionary<string, float> =
        Map [ for column, value in diagnostics -> column.Name, value ]

    member _.EndingOf(ray: int) : RayEnding = records.Endings[ray]

    /// A ray at one of the look-back times; null if it has ended before.
    member _.Row(ray: int, stop: int) : Row | null =
        if stop >= records.Reached[ray] then
            null
        else
            let values = Array.zeroCreate<float> columns.Length
            values[0] <- float ray
            Array.Copy(records.Directions, 3 * ray, values, 1, 3)
            values[4] <- records.Lookbacks[stop]
            values[5] <- records.Lengths[stop]
            Array.Copy(records.Values, records.Place(ray, stop), values, 6, Records.Width)
            Row(columns, values)
