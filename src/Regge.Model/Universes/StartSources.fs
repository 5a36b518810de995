namespace Regge

open System
open System.Collections.Generic

/// One particle of a start that you bring.
[<Struct>]
type GivenParticle(id: uint64, x: float, y: float, z: float, vx: float, vy: float, vz: float, mass: float) =
    /// Its number in initial conditions. Start.Particles ignores it, and keeps the particles' order.
    member _.Id: uint64 = id

    /// Its place, in fractions of the box's side. It is wrapped into the box.
    member _.X: float = x

    member _.Y: float = y
    member _.Z: float = z

    /// Its peculiar velocity, over c.
    member _.Vx: float = vx

    member _.Vy: float = vy
    member _.Vz: float = vz

    /// Its rest mass. Of initial conditions only the ratios count, as Ω_m gives the total.
    member _.Mass: float = mass

/// Particles that are read when they are wanted, so that a process need hold only its share.
type IParticleSource =
    abstract Count: int

    /// So many particles, from one on. It may be called often, and from several threads.
    abstract Read: first: int * count: int -> IEnumerable<GivenParticle>

/// The particles from which another code starts a cosmological box. Results have them in the order of their Ids.
type IInitialConditions =
    inherit IParticleSource

    /// Whether they are a Newtonian code's, and so must still be moved onto a slice of even expansion. Regge's own are already on one.
    abstract IsNewtonian: bool

/// A metric γ_ij and its extrinsic curvature K_ij = −(dγ_ij/dt)/2, in a box's base coordinates, on an even periodic grid from the origin.
type IMetric =
    /// The points along x, y and z.
    abstract Shape: IReadOnlyList<int>

    /// One of gxx, gxy, gxz, gyy, gyz, gzz and kxx … kzz, as its planes of constant x, in which z runs fastest. Each is valid until the
    /// next. It is null for a part that is that of flat space at rest. Several parts may be read at once.
    abstract Read: part: string -> (IEnumerable<ReadOnlyMemory<float>> | null)
