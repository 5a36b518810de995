namespace Regge

open System
open System.Collections.Generic

/// How far a history is followed.
[<RequireQualifiedAccess>]
type Until =
    /// While every strut is time-like.
    | NullStruts
    /// The slice of time symmetry alone.
    | TimeSymmetry
    /// On past null struts. For the regular model and first order only.
    | BigBang

/// Which of two time-symmetric slices to take.
[<RequireQualifiedAccess>]
type Branch =
    /// The smaller.
    | Recollapsing
    /// The larger.
    | Bouncing

/// The order in δM to which the perturbed 5-cell is solved.
[<RequireQualifiedAccess>]
type Order =
    | First
    | Full

/// How much a set of masses weighs.
[<RequireQualifiedAccess>]
type Amount =
    /// The whole set; per cell on an unbounded lattice.
    | Total of total: float
    /// Each mass of the set.
    | Each of mass: float

/// Where a set of masses lies in every cell of a regular lattice.
[<RequireQualifiedAccess>]
type Place =
    | Cells
    | Faces
    | Edges
    | Vertices
    /// At v·l from the cell's centre, on the lines to its vertices.
    | Distance of v: float
    /// At every permutation of these weights, which sum to 1, in a tetrahedron.
    | Barycentric of a: float * b: float * c: float * d: float

/// A set of equal masses with the whole symmetry of a regular lattice.
[<Sealed>]
type RegularMasses(place: Place, amount: Amount) =
    member _.Place: Place = place
    member _.Amount: Amount = amount

    /// How many masses a set at a point has (per cell if unbounded). Amount.Each needs it there.
    member val Count: Nullable<float> = Nullable() with get, set

/// The cells' centres or the vertices of a mesh, numbered from 0 after subdivision.
[<RequireQualifiedAccess>]
type Sites =
    | Cells
    | Vertices

/// The centres of a set of balls.
[<RequireQualifiedAccess; NoComparison>]
type Centres =
    /// 5, 8, 16, 24, 120 or 600 points in a regular arrangement on the 600-cell.
    | Regular of count: int
    /// 4-vectors, which are scaled to unit length; or in a box, three fractions of its sides, which wrap round.
    | Points of vectors: IReadOnlyList<float[]>

/// A plane wave of density in a box: amplitude · cos(2π k·x + phase), where x is a place as fractions of the sides.
[<Sealed>]
type Mode(kx: int, ky: int, kz: int, amplitude: float, phase: float) =
    /// The whole numbers of waves along the three sides.
    member _.K: IReadOnlyList<int> = [| kx; ky; kz |]

    member _.Amplitude: float = amplitude
    member _.Phase: float = phase

/// A set of masses on any triangulation.
[<RequireQualifiedAccess; NoComparison>]
type GeneralMasses =
    /// Equal masses on every site.
    | All of sites: Sites * amount: Amount
    /// Equal masses on some sites.
    | Only of sites: Sites * indices: IReadOnlyList<int> * amount: Amount
    /// A mass for each of some sites.
    | Table of sites: Sites * indices: IReadOnlyList<int> * masses: IReadOnlyList<float>
    /// In each cell a mass in proportion to its base volume.
    | Dust of total: float
    /// Smooth balls of equal mass; the radius is a chord of the unit sphere, or a base length in a box.
    | Balls of centres: Centres * radius: float * amount: Amount
    /// In a box, dust with the weights 1 + Σ modes. It is on the vertices or, for particles, at the cells' centroids.
    | ModulatedDust of total: float * modes: IReadOnlyList<Mode>

/// A Coxeter lattice with masses that keep its symmetry. The defaults are the paper's 5-cell of mass 1.
[<Sealed>]
type RegularScenario() =
    member val Lattice: Lattice = Lattice.All[0] with get, set

    /// Sets add up; none is vacuum.
    member val Masses: IReadOnlyList<RegularMasses> = [| RegularMasses(Place.Cells, Amount.Total 1.0) |] with get, set

    /// The cosmological constant Λ.
    member val Lambda: float = 0.0 with get, set

    member val Branch: Branch = Branch.Recollapsing with get, set

    /// Stops a growing history at this edge length.
    member val MaxLength: Nullable<float> = Nullable() with get, set

    member val Until: Until = Until.NullStruts with get, set

    /// The number of rows.
    member val Samples: int = 401 with get, set

    /// The duration δt of the blocks, whose slices are then the rows in place of Samples. Without it, time is continuous.
    member val Step: Nullable<float> = Nullable() with get, set

    /// In a study of convergence, how many blocks make up one Step.
    member val internal Divisions: int = 1 with get, set

    /// Someone whose rays of light are traced through the history, into History.Sky.
    member val Observer: Observer | null = null with get, set

    member internal this.Copy() : RegularScenario = this.MemberwiseClone() :?> RegularScenario

/// The 5-cell with a mass at each cell's centre, one of them changed.
[<Sealed>]
type PerturbedScenario() =
    /// M, each of the four unchanged masses.
    member val Mass: float = 0.2 with get, set

    /// δM/M, from −1 to 1.
    member val Perturbation: float = 0.1 with get, set

    member val Order: Order = Order.First with get, set
    member val Until: Until = Until.NullStruts with get, set

    /// The number of rows.
    member val Samples: int = 401 with get, set

/// Any closed triangulation with any masses. Only the strut equations are solved, so masses do not fall together.
[<Sealed>]
type GeneralScenario() =
    let mutable mesh = lazy (Mesh.OfLattice Lattice.All[0])

    member _.Mesh
        with get (): Mesh = mesh.Value
        and set (v: Mesh) = mesh <- Lazy<Mesh>.CreateFromValue v

    /// The default mesh is built only if it is needed.
    member internal _.LazyMesh: Lazy<Mesh> = mesh

    /// A periodic box, which takes the place of Mesh.
    member val Box: Box | null = null with get, set

    /// Cuts each edge of the mesh into this many, and each cell into f(5f² − 2)/3.
    member val Subdivide: int = 1 with get, set

    /// Sets add up; none is vacuum.
    member val Masses: IReadOnlyList<GeneralMasses> =
        [| GeneralMasses.All(Sites.Cells, Amount.Total 1.0) |] with get, set

    /// The cosmological constant Λ.
    member val Lambda: float = 0.0 with get, set

    /// Stops a growing history when its longest edge has this length.
    member val MaxLength: Nullable<float> = Nullable() with get, set

    /// Stops at this Hubble rate, if the struts have not turned null before.
    member val MaxHubble: Nullable<float> = Nullable() with get, set

    member val Until: Until = Until.NullStruts with get, set

    /// The number of rows.
    member val Samples: int = 41 with get, set

/// Where a tent's pole points.
[<RequireQualifiedAccess>]
type Shift =
    /// Geodesic if every vertex is given a mass that will hold it on its free fall to the end, and otherwise Normal.
    | Automatic
    /// Every spoke's equation is solved, so each vertex falls freely. It needs mass on every vertex.
    | Geodesic
    /// The pole is normal to the slices of equal t, in place of three of the equations. It serves vacuum.
    | Normal

/// What carries an evolved universe's mass.
[<RequireQualifiedAccess>]
type Matter =
    /// The vertices. The mesh falls with the dust, and shears at about twice the mean density.
    | Vertices
    /// Free particles, one from each cell that has mass. They cross the mesh on geodesics, and can collapse into lumps.
    | Particles

/// What a first slice is made from. With any but Masses, the masses are those that the first poles measure.
[<RequireQualifiedAccess; NoComparison>]
type Start =
    /// The scenario's masses and Hubble rate.
    | Masses
    /// A flat box that expands at three rates along its sides: Bianchi I, or Kasner.
    | Rates of x: float * y: float * z: float
    /// A box with a standing gravitational wave of this amplitude, one side long.
    | Wave of amplitude: float
    /// The length and its rate on every edge uv, in any order.
    | Edges of
        u: IReadOnlyList<int> *
        v: IReadOnlyList<int> *
        lengths: IReadOnlyList<float> *
        rates: IReadOnlyList<float>
    /// Any particles in a cubic box, on a slice that expands evenly at the scenario's Hubble rate. It implies Matter.Particles.
    | Particles of particles: IParticleSource
    /// A box with any metric and extrinsic curvature, which are interpolated by their Fourier series.
    | Metric of metric: IMetric

    /// Whether the matter is given, and the geometry follows. Otherwise it is the reverse.
    member internal this.GivesMatter: bool = this.IsMasses || this.IsParticles

/// The Newtonian force that particles get below the mesh of a cubic box.
[<RequireQualifiedAccess>]
type Softening =
    /// 0.1 spacings with Cosmology.Particles or InitialConditions, and otherwise Off.
    | Automatic
    /// There is only the mesh's own gravity.
    | Off
    /// The Plummer-equivalent length ε, in mean spacings of the particles. The force is exactly Newton's beyond 2.8ε.
    | Spacings of spacings: float

/// Asks for the potential, the frame dragging and the curvature of a cubic box of particles: their fields, their spectra, and averages over spheres.
[<Sealed>]
type BoxGeometry() =
    /// The spheres' radii, from a cube's side to half the box's. They are in Mpc/h with a cosmology, and otherwise in fractions of the side. By default
    /// they are 1, 1.5, 2, 3, 4, 6 … cubes.
    member val Radii: IReadOnlyList<float> | null = null with get, set

/// Any closed triangulation or a periodic box, evolved by tent moves. Every edge is free, so masses fall together.
[<Sealed>]
type EvolvedScenario() =
    let mutable mesh = lazy (Mesh.OfLattice(Lattice.Named "600-cell"))

    member _.Mesh
        with get (): Mesh = mesh.Value
        and set (v: Mesh) = mesh <- Lazy<Mesh>.CreateFromValue v

    /// The default mesh is built only if it is needed.
    member internal _.LazyMesh: Lazy<Mesh> = mesh

    /// A periodic box, which takes the place of Mesh.
    member val Box: Box | null = null with get, set

    /// Cuts each edge of the mesh into this many, and each cell into f(5f² − 2)/3.
    member val Subdivide: int = 1 with get, set

    member val Start: Start = Start.Masses with get, set

    /// Particles need Start.Masses or Start.Particles and the normal shift, and take no masses at vertices.
    member val Matter: Matter = Matter.Vertices with get, set

    /// For Start.Masses. Sets add up; none is vacuum. A cell's mass is shared among its corners, or is a particle.
    member val Masses: IReadOnlyList<GeneralMasses> = [| GeneralMasses.Dust 1.0 |] with get, set

    /// For Start.Masses and Start.Particles, H on the first slice: by default 1 in a box, and otherwise 0. At 0 the history is mirrored.
    member val Hubble: Nullable<float> = Nullable() with get, set

    /// The cosmological constant Λ.
    member val Lambda: float = 0.0 with get, set

    member val Shift: Shift = Shift.Automatic with get, set

    /// The last row's time. For Start.Masses and Start.Particles it is by default when FLRW has collapsed, or has grown tenfold.
    member val MaxTime: Nullable<float> = Nullable() with get, set

    /// δt; by default it is chosen as the universe changes.
    member val Step: Nullable<float> = Nullable() with get, set

    /// The number of rows.
    member val Samples: int = 21 with get, set

    /// A box of particles that starts from a power spectrum. It takes the place of Masses, Hubble, Lambda, MaxTime and Samples, and
    /// implies Matter.Particles. The box is a cube, by default of 16³ cubes, or with Cosmology.Particles a coarse one that suits them.
    member val Cosmology: Cosmology | null = null with get, set

    member val Softening: Softening = Softening.Automatic with get, set

    /// With it, History.Tables has potentials, spheres and geometry.
    member val Geometry: BoxGeometry | null = null with get, set

    /// Someone on a box's last row, whose light is traced back into History.BoxSky.
    member val Observer: BoxObserver | null = null with get, set

    /// How many times finer the mesh is than the one that it is compared with. Every limit on δt shrinks as much.
    member val internal Fineness: float = 1.0 with get, set

    /// Whether particles get the smooth universe's tide. One check turns it off, to show that it is needed.
    member val internal HasTide: bool = true with get, set

    member internal this.Copy() : EvolvedScenario = this.MemberwiseClone() :?> EvolvedScenario

/// A universe to solve, in units G = c = 1. Each kind of scenario converts to this implicitly.
[<RequireQualifiedAccess; NoComparison>]
type Scenario =
    | Regular of regular: RegularScenario
    | Perturbed of perturbed: PerturbedScenario
    | General of general: GeneralScenario
    | Evolved of evolved: EvolvedScenario

    static member op_Implicit(scenario: RegularScenario) : Scenario = Regular scenario
    static member op_Implicit(scenario: PerturbedScenario) : Scenario = Perturbed scenario
    static member op_Implicit(scenario: GeneralScenario) : Scenario = General scenario
    static member op_Implicit(scenario: EvolvedScenario) : Scenario = Evolved scenario
