namespace Regge

open System
open System.Collections.Generic

/// How an observer in a box moves.
[<RequireQualifiedAccess>]
type ObserverFrame =
    /// With the matter there.
    | Matter
    /// With no peculiar velocity, which is the frame to which surveys correct their redshifts. It needs Matter.Particles.
    | Cmb

/// Someone on the last row of an evolved box, who looks back along beams of light; or several, who differ only in their places.
[<Sealed>]
type BoxObserver() =
    /// Three fractions of the box's sides.
    member val Position: IReadOnlyList<float> = [| 0.5; 0.5; 0.5 |] with get, set

    /// The places of several observers, in place of Position. History.BoxSkies then has a sky for each.
    member val Positions: IReadOnlyList<float[]> | null = null with get, set

    /// So many observers, spread evenly through the box, in place of Position. The first is at its centre, and each keeps its place for any count.
    member val Count: Nullable<int> = Nullable() with get, set

    member val Frame: ObserverFrame = ObserverFrame.Matter with get, set

    /// The least and the greatest redshift to which H₀ is fitted; by default 0 and 0.1.
    member val Fit: IReadOnlyList<float> | null = null with get, set

    /// The rays go to the centres of the 12 nside² pixels of a HEALPix sky, in ring order.
    member val Nside: int = 8 with get, set

    /// Vectors of three numbers and any length, which take the place of Nside.
    member val Directions: IReadOnlyList<float[]> | null = null with get, set

    /// Each ray is recorded when it first reaches these, which may be in any order.
    member val Redshifts: IReadOnlyList<float> = [| 0.05; 0.1; 0.2; 0.3; 0.5; 0.75; 1.0 |] with get, set

    /// β, the angle in radians from a ray to the four others that measure its distance. By default it suits the mesh.
    member val Beam: Nullable<float> = Nullable() with get, set

    /// Whether results name their observer, as they do even for a list of one.
    member internal this.IsSeveral: bool = this.Count.HasValue || not (isNull this.Positions)

    member internal this.Copy() : BoxObserver = this.MemberwiseClone() :?> BoxObserver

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

/// What one observer in an evolved box sees. The fitted numbers are among the history's diagnostics or, of several, in its table `observers`.
[<Sealed>]
type BoxSky
    internal
    (
        hasCosmology: bool,
        observer: int option,
        position: float[],
        rows: seq<float[]>,
        directions: float[][],
        nside: int option,
        shells: SkyShell[]
    ) =
    let columns = BoxSky.ColumnsFor(hasCosmology, observer.IsSome)

    /// A place in comoving Mpc/h and a peculiar velocity in km/s.
    static member internal Motion: Column[] =
        [|
            for axis in "xyz" do
                Columns.number $"p{axis}" $"{axis} (Mpc/h)"
            for axis in "xyz" do
                Columns.number $"v{axis}" $"velocity along {axis} (km/s)"
        |]

    static member internal ColumnsFor(hasCosmology: bool, isSeveral: bool) : Column[] =
        [|
            if isSeveral then
                Columns.number "observer" "observer"
            for name in [ "ray"; "dx"; "dy"; "dz"; "lookback"; "z"; "d_wide" ] do
                Sky.Columns |> Seq.find (fun column -> column.Name = name)
            if hasCosmology then
                Columns.number "d_luminosity" "luminosity distance (Mpc/h)"
            Columns.number "focused" "has passed a focus"
            if hasCosmology then
                Columns.number "mu_residual" "residual of the distance modulus"
                Columns.number "d_smooth" "smooth luminosity distance (Mpc/h)"
                yield! BoxSky.Motion
        |]

    /// The columns that a single observer's rays will have. A cosmology adds luminosity distances, and the source's place and velocity.
    static member ColumnsOf(hasCosmology: bool) : IReadOnlyList<Column> = BoxSky.ColumnsFor(hasCosmology, false)

    /// Which of several observers this is, from 0; null if the scenario has only BoxObserver.Position.
    member _.Observer: Nullable<int> = Option.toNullable observer

    /// Its place, as fractions of the box's sides.
    member _.Position: IReadOnlyList<float> = position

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
