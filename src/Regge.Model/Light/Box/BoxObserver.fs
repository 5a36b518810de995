namespace Regge

open System
open System.Collections.Generic

/// Someone on the last row of an evolved box, who moves with the matter and looks back along beams of light.
[<Sealed>]
type BoxObserver() =
    /// Three fractions of the box's sides.
    member val Position: IReadOnlyList<float> = [| 0.5; 0.5; 0.5 |] with get, set

    /// The rays go to the centres of the 12 nside² pixels of a HEALPix sky, in ring order.
    member val Nside: int = 8 with get, set

    /// Vectors of three numbers and any length, which take the place of Nside.
    member val Directions: IReadOnlyList<float[]> | null = null with get, set

    /// Each ray is recorded when it first reaches these, which may be in any order.
    member val Redshifts: IReadOnlyList<float> = [| 0.05; 0.1; 0.2; 0.3; 0.5; 0.75; 1.0 |] with get, set

    /// β, the angle in radians from a ray to the four others that measure its distance. By default it suits the mesh.
    member val Beam: Nullable<float> = Nullable() with get, set

/// The whole sky at one redshift.
[<Sealed>]
type SkyShell internal (redshift: float, smooth: float, distances: float[]) =
    let residuals = distances |> Array.filter Double.IsFinite |> Array.map (fun d -> d / smooth - 1.0)
    let mean = Array.average residuals

    member _.Redshift: float = redshift

    /// The angular-diameter distance to this redshift in the smooth universe.
    member _.SmoothDistance: float = smooth

    /// A ray's distance over that, less 1; null if the ray has not come so far.
    member _.Residual(ray: int) : Nullable<float> =
        if Double.IsFinite distances[ray] then
            Nullable(distances[ray] / smooth - 1.0)
        else
            Nullable()

    /// How many rays have come so far. There is at least one.
    member _.Count: int = residuals.Length

    /// The mean of their residuals.
    member _.Mean: float = mean

    /// The standard deviation of their residuals.
    member _.Scatter: float = sqrt (residuals |> Array.averageBy (fun x -> pown (x - mean) 2))

/// What an observer in an evolved box sees. The fitted numbers are among the history's diagnostics.
[<Sealed>]
type BoxSky
    internal (hasCosmology: bool, rows: seq<float[]>, directions: float[][], nside: int option, shells: SkyShell[]) =
    static let columnsOf (hasCosmology: bool) =
        [|
            for name in [ "ray"; "dx"; "dy"; "dz"; "lookback"; "z"; "d_wide" ] do
                Sky.Columns |> Seq.find (fun column -> column.Name = name)
            if hasCosmology then
                Columns.number "d_luminosity" "luminosity distance (Mpc/h)"
            Columns.number "focused" "has passed a focus"
        |]

    let columns = columnsOf hasCosmology

    /// The columns that a ray's row will have. A cosmology adds the luminosity distance.
    static member ColumnsOf(hasCosmology: bool) : IReadOnlyList<Column> = columnsOf hasCosmology

    /// The columns of a ray's row.
    member _.Columns: IReadOnlyList<Column> = columns

    /// A row for each ray at each redshift that it has reached, in the order of ray and then of redshift.
    member _.Rows: seq<Row> = rows |> Seq.map (fun values -> Row(columns, values))

    /// The unit vector in which each ray looks.
    member _.Directions: IReadOnlyList<IReadOnlyList<float>> =
        directions |> Array.map (fun n -> n :> IReadOnlyList<float>) :> _

    /// Null unless the rays are the pixels of a HEALPix sky.
    member _.Nside: Nullable<int> = Option.toNullable nside

    /// The redshifts that the smooth universe and some ray have reached, ascending.
    member _.Shells: IReadOnlyList<SkyShell> = shells
