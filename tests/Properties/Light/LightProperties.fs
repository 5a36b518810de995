module Regge.Properties.LightProperties

open System
open Xunit
open Regge
open Regge.Optics

let unit (v: float[]) = v |> Array.map (fun x -> x / sqrt (v |> Array.sumBy (fun y -> y * y)))
let dot (a: float[]) (b: float[]) = Array.sum (Array.map2 (*) a b)
let along (a: float[]) (factor: float) (b: float[]) = Array.map2 (fun x y -> x + factor * y) a b
let anyDirection (random: Random) = unit (Array.init 3 (fun _ -> random.NextDouble() - 0.5))

let inside (lattice: Lattice) (random: Random) =
    along [| 0.0; 0.0; 0.0 |] (0.9 * random.NextDouble() * lattice.FaceDistance) (anyDirection random)

let rowsOf (sky: Sky) =
    [
        for ray in 0 .. sky.RayCount - 1 do
            for stop in 0 .. sky.Lookbacks.Count - 1 -> nonNull (sky.Row(ray, stop))
    ]

[<Check(30)>]
let ``in Milne's universe the redshift and every distance are exact`` (seed: Fraction) (lattice: Fraction) =
    let lattice, random = lattice.Of(Lattice.All |> Seq.filter _.Curvature.IsOpen), seed.Stream

    let observer =
        Observer(
            Length = 1.0,
            Position = inside lattice random,
            Directions = [ anyDirection random ],
            MaxRedshift = 20.0
        )

    let history = get (Model.Solve(RegularScenario(Lattice = lattice, Masses = [], Observer = observer, Samples = 2)))

    let age =
        history.End["t"]
        * sqrt (
            1.0
            - pown history.End["l_dot"] 2 * dot (Seq.toArray observer.Position) (Seq.toArray observer.Position)
        )

    // The whole is flat, so the ray is straight and its affine parameter is the observer's look-back time.
    for row in rowsOf history.Sky do
        close 1e-10 (1.0 / sqrt (1.0 - 2.0 * row["d_affine"] / age)) (1.0 + row["z"])

        Assert.All(
            [ "d_thin"; "d_wide" ],
            (fun name -> close 1e-9 (age * (1.0 - pown (1.0 + row["z"]) -2) / 2.0) row[name])
        )

/// A ray by plain small steps, with none of the tracer's code: where it ends, its direction there, and its walls.
let internal stepped (expansion: Expansion) (now: float) (seen: float[]) (lookback: float) =
    let walls, inradius = Walls.normals expansion.Lattice |> Array.chunkBySize 3, expansion.Lattice.FaceDistance

    let rec fly (time: float) (x: float[]) (e: float[]) (met: int list) =
        let gap (t: float) (wall: int) =
            inradius * (expansion.At(now - t)).Length - dot walls[wall] (along x (t - time) e)

        let least (t: float) =
            inradius * (expansion.At(now - t)).Length
            - (walls |> Array.map (dot (along x (t - time) e)) |> Array.max)

        // Beside an edge the next wall follows at once, so the first steps are tiny.
        let fractions = [ 1e-12; 1e-8 ] @ [ for k in 1..40 -> pown (float k / 40.0) 3 ]
        let times = [ for fraction in fractions -> time + (lookback - time) * fraction ]

        match List.pairwise times |> List.tryFind (fun (_, t) -> least t < 0.0) with
        | None -> along x (lookback - time) e, e, met
        | Some(a, b) ->
            let t = Numerics.Roots.between least a b
            let wall = [ 0 .. walls.Length - 1 ] |> List.minBy (gap t)
            let beta = inradius * (expansion.At(now - t)).Rate
            let push = 2.0 * (beta + dot walls[wall] e) / (1.0 - beta * beta)
            fly t (along x (t - time) e) (unit (along e -push walls[wall])) (wall :: met)

    fly 0.0 [| 0.0; 0.0; 0.0 |] seen []

/// A closed lattice in its contracting half, or any other with a negative Λ, and a ray back through time symmetry.
let recollapsing (seed: Fraction) (lattice: Fraction) =
    let lattice = lattice.Of Lattice.All

    let scenario =
        RegularScenario(Lattice = lattice, Lambda = (if lattice.Curvature.IsClosed then 0.0 else -0.002), Samples = 2)

    let history = get (Model.Solve scenario)
    let now, lookback = 0.6 * history.End["t"], seed.Between(0.7, 1.3) * history.End["t"]
    let seen = anyDirection seed.Stream

    history,
    now,
    seen,
    lookback,
    nonNull (
        (get (Light.Trace(history, Observer(Time = now, Directions = [ seen ], Lookback = [ lookback ])))).Row(0, 0)
    )

[<Check(25)>]
let ``neighbouring rays give the thin beam's distance`` (seed: Fraction) (lattice: Fraction) =
    let history, now, seen, lookback, row = recollapsing seed lattice
    let _, e, met = stepped history.Expansion.Value now seen lookback
    Assert.Equal(float met.Length, row["walls"])
    let first = unit (along [| 0.3; 0.5; 0.8 |] -(dot [| 0.3; 0.5; 0.8 |] seen) seen)

    let second =
        Array.init 3 (fun i -> seen[(i + 1) % 3] * first[(i + 2) % 3] - seen[(i + 2) % 3] * first[(i + 1) % 3])

    // The difference is central. A wall met at a slant bends the beam so sharply that a one-sided one errs by 10⁻⁴.
    let apart (across: float[]) =
        let moved (angle: float) =
            let place, _, _ = stepped history.Expansion.Value now (unit (along seen angle across)) lookback
            place

        let shift = along (moved 1e-7) -1.0 (moved -1e-7)
        along shift -(dot shift e) e |> Array.map ((*) 5e6)

    let a, b = apart first, apart second
    near (1e-4 * pown row["d_affine"] 2) (sqrt (dot a a * dot b b - pown (dot a b) 2)) (pown row["d_thin"] 2)

[<Check(25)>]
let ``the reversed ray obeys Etherington's reciprocity`` (seed: Fraction) (lattice: Fraction) =
    let history, now, seen, lookback, row = recollapsing seed lattice
    let x, e, _ = stepped history.Expansion.Value now seen lookback

    // The history is its own mirror image in time, so there the source is an observer who sees the same ray.
    let source = history.Expansion.Value.At(lookback - now)
    let velocity, back = x |> Array.map ((*) (source.Rate / source.Length)), Array.map (~-) e
    let gamma = 1.0 / sqrt (1.0 - dot velocity velocity)
    let aberrated = along back (gamma * gamma * dot back velocity / (1.0 + gamma) + gamma) velocity

    let observer =
        Observer(
            Time = lookback - now,
            Position = (x |> Array.map (fun c -> c / source.Length)),
            Directions = [ aberrated ],
            Lookback = [ lookback ]
        )

    let reversed = nonNull ((get (Light.Trace(history, observer))).Row(0, 0))
    close 1e-9 (1.0 / (1.0 + row["z"])) (1.0 + reversed["z"])
    close 1e-7 ((1.0 + row["z"]) * row["d_thin"]) reversed["d_thin"]

[<Check(4)>]
let ``small flat cells give Dyer and Roeder's three curves`` (size: Fraction) =
    let observer = Observer(Length = size.Between(1e5, 1e6), Rays = 200)

    let history =
        get (Model.Solve(RegularScenario(Lattice = Lattice.Named "4-3-4", Observer = observer, Samples = 2)))

    for point in history.Sky.Diagram |> Seq.skip 4 do
        let distance (alpha: float) =
            let b, x = sqrt (25.0 - 24.0 * alpha), 1.0 + point.Redshift
            2.0 * (x ** ((b - 5.0) / 4.0) - x ** (-(b + 5.0) / 4.0)) / b / history.End["hubble"]

        List.iter2
            (distance >> close 1e-3)
            [ 0.0; 1.0 / 3.0; 1.0; 1.0; 0.0 ]
            [ point.Affine; point.Thin; point.Wide; point.Flrw.Value; point.EmptyBeam.Value ]

[<Check(150)>]
[<Trait("Category", "Slow")>]
let ``any history can be seen to its start, and no ray depends on its neighbours`` (any: AnyRegular) (seed: Fraction) =
    let scenario, random = { any with Whole = false }.Scenario(10.0 ** seed.Between(-6.0, 12.0)), seed.Stream

    whenSolvable scenario (fun history ->
        let time, directions = seed.Stream.NextDouble() * 0.9 + 0.05, List.init 5 (fun _ -> anyDirection random)

        let observer =
            Observer(
                Time = Double.Lerp(history.Start["t"], history.End["t"], time),
                Position = inside scenario.Lattice random,
                MaxRedshift = 1e3
            )

        observer.Directions <- directions
        let together = get (Light.Trace(history, observer))
        observer.Directions <- directions[2..2]
        let alone = rowsOf (get (Light.Trace(history, observer)))
        let redshifts (rows: Row list) = rows |> List.map (fun row -> row["z"])
        Assert.Equal<float>(redshifts alone, redshifts (List.take 40 (List.skip 80 (rowsOf together))))

        // A cell is flat, so a redshift is the product of Doppler shifts: one at each end, and one for each wall. To first order
        // in the vertices' speed, the walls' shifts make up the growth of l.
        observer.Lookback <- [| 1e-9 * alone.Head["lookback"] |]
        let now, length = observer.Time.Value, (rowsOf (get (Light.Trace(history, observer)))).Head["l"]
        let interval = history.Rows[1].["t"] - history.Start["t"]

        for row in alone do
            let speed =
                history.Rows
                |> Seq.filter (fun at -> at["t"] <= now + interval && at["t"] >= now - row["lookback"] - interval)
                |> Seq.map (fun at -> abs at["l_dot"] * scenario.Lattice.VertexDistance)
                |> Seq.max

            let rapidity, stretch = Math.Atanh(min speed (1.0 - 1e-9)), log (length / row["l"])
            near (rapidity * (1.0 + rapidity * abs stretch)) stretch (log (1.0 + row["z"])))
