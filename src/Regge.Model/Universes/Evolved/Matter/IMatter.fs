namespace Regge.Universes.Evolved

open System.IO
open Regge
open Regge.Lattices
open Regge.Numerics
open Regge.Universes

/// The 4-velocity of a box's matter on one level slice, as a covector in half cubes. It is the sum of a peculiar part and of the slice's own
/// expansion, and each is given the place of a particle or a ray.
[<Sealed>]
type internal MatterFlow(peculiar: Particle -> Triple, expansion: Particle -> Triple) =
    member _.Peculiar(place: Particle) : Triple = peculiar place
    member _.Expansion(place: Particle) : Triple = expansion place

/// The matter of one evolution. Moves change it in place.
type internal IMatter =
    /// The mass that each vertex feels on the last level slice.
    abstract Mass: float[]

    /// Those of its particles that cross the tents, and can be kicked and counted.
    abstract Free: CellLists option

    /// Adds its part of the momenta of a first slice that expands evenly, at a Hubble rate.
    abstract AddFirstMomenta: hubble: float * Slice -> unit

    /// A number that differs between any two states of it, but by rare accident.
    abstract Digest: unit -> float

    /// Turns time round.
    abstract Reverse: unit -> unit

    /// Writes the lapse of a slab from a level slice. It would make the expansion even after the time `relaxation`.
    abstract BeginSlab: Slice * relaxation: float * lapse: float[] -> Obstacle option

    /// Finishes a slab that has reached a level slice.
    abstract EndSlab: unit -> unit

    /// The values of its own columns and fields.
    abstract Observe: Slice -> float[] * DistributedField[]

    /// How it moves on the level slice of a box. The result does not change as the evolution goes on.
    abstract Flow: Slice -> MatterFlow

    /// Writes what this process owns of it.
    abstract Save: BinaryWriter -> unit

    /// Replaces it with what some processes have saved. The function that it is given calls its argument once for each of those.
    abstract Load: ((BinaryReader -> unit) -> unit) -> unit

/// The matter on a first slice.
[<NoComparison; NoEquality>]
type internal FirstMatter =
    {
        /// The mass that each vertex feels.
        Mass: float[]
        /// The mass that a vertex's pole should measure.
        OnPole: int -> float
        /// Its fields that do not change with time.
        Constants: DistributedField list
        /// Its entries in History.Diagnostics.
        Diagnostics: (string * float) list
        Create: Border -> IMatter
    }

/// What the warnings of a kind of matter need to know of a finished history.
[<NoComparison; NoEquality>]
type internal Review =
    {
        Mesh: Mesh
        Stars: Stars
        /// Those for t ≥ 0.
        Rows: Row[]
        /// The density over the mean at each vertex, on the last row.
        Densities: float[]
        /// The longest slab, as a part of the time scale.
        LongestSlab: float
        /// Whether gravity acts below the mesh too.
        HasFineGravity: bool
    }

/// All that the rest of the model knows of a kind of matter.
[<NoComparison; NoEquality>]
type internal MatterKind =
    {
        /// Where the modes of a box's dust are evaluated.
        Sites: Sites
        /// Whether anything crosses the cells, which the stars must then name.
        CrossesCells: bool
        /// What it asks of a scenario.
        Check: EvolvedScenario -> Requirements.Check -> Requirements.Check
        /// Turns a scenario's masses into this matter. It also returns the masses as the constraint is to see them.
        OfMasses: Loading -> Loading * FirstMatter
        /// The most particles that those can make for each cell.
        ParticlesPerCell: float
        Columns: Column[]
        /// Its fields, in a box or elsewhere.
        Fields: bool -> Field[]
        /// The columns beside the volume and the lengths that half the step must confirm.
        Confirmed: Column list
        /// What an error in a pole's mass is set against beside the mean mass, given the vertex's own mass and that of Λ.
        LocalEnergy: float -> float -> float
        /// The part of the automatic step below which a slab is too short for its lapse.
        ShortestSlab: float
        /// Why a move has failed where the density is high, to follow "and".
        HeavyLump: string
        /// What to do about a mesh that has sheared.
        ShearAdvice: string
        Warnings: Review -> Warning list
    }
