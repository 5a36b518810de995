namespace Regge

open System
open System.Collections.Generic
open Regge.Numerics

/// A continuum universe to set beside a lattice's history. Its times match the history's: t = 0 is time symmetry or,
/// without one, the moment at which it has the volume of the history's first row.
[<Sealed>]
type Counterpart internal (name: string, rows: float[][]) =
    /// The columns of every counterpart: t, the scale factor a, volume and volume_dot.
    static member val Layout: Layout =
        Layout([| Column.Time; Columns.length "a" "scale factor a"; Column.Volume; Column.VolumeRate |], [||])

    /// "FLRW" or "Lindquist-Wheeler".
    member _.Name: string = name

    /// The names of the columns.
    member _.Columns: IReadOnlyList<string> = Counterpart.Layout.Names

    member val Rows: IReadOnlyList<Row> = [| for values in rows -> Row(Counterpart.Layout.ColumnArray, values) |]
    member this.Column(name: string) : float[] = [| for row in this.Rows -> row[name] |]

/// Follows a Friedmann universe over the range of a lattice's history.
module internal Counterparts =

    /// Rows from one radius to another, at a = first + (last − first) sin²(πs/2), which is regular at rest. The volume's
    /// rate is Eq. (37).
    let private arc (u: Flrw) (first: float) (last: float) (atRest: bool) : float[][] =
        let count = 120
        let offset s = (last - first) * pown (Double.SinPi(s / 2.0)) 2

        // a ȧ², expanded about the first radius so that nothing cancels there.
        let cubic (d: float) =
            let start = if atRest then 0.0 else u.Source + first * (u.Lambda * first * first / 3.0 - u.K)
            start + d * (u.Lambda * (first * (first + d) + d * d / 3.0) - u.K)

        let rate s =
            abs (last - first) * Math.PI / 2.0 * Double.SinPi s * sqrt ((first + offset s) / cubic (offset s))

        let step i = Quadrature.smooth rate (float i / float count) (float (i + 1) / float count)

        Array.init count step
        |> Array.scan (+) 0.0
        |> Array.mapi (fun i time ->
            let d = offset (float i / float count)
            let a = first + d
            let growth = if a = 0.0 then 0.0 else 3.0 * u.UnitVolume * a * sqrt (a * cubic d)
            [| time; a; u.UnitVolume * a * a * a; 0.0 + float (sign (last - first)) * growth |])

    /// The continuum history that is most like the lattice's, over a like range; None if there is none.
    let private curve (name: string) (u: Flrw) (history: History) : Counterpart option =
        let radius (volume: float) = Math.Cbrt(volume / u.UnitVolume)

        let smallest, largest =
            radius history.Start[Column.Volume.Name], radius (Array.max (history.Column Column.Volume.Name))

        let symmetric later =
            Rows.bothSides Counterpart.Layout.ColumnArray (2 * Array.length later - 1) later

        let rows =
            match Flrw.restRadii u with
            | [] when u.Source = 0.0 && u.K >= 0.0 -> [||]
            | [] ->
                if smallest < largest && history.Kind = HistoryKind.Expanding then
                    arc u smallest largest false
                else
                    arc u 0.0 largest false
            | radii when u.Lambda > 0.0 && (u.Source = 0.0 || history.Kind = HistoryKind.Bouncing) ->
                symmetric (arc u (List.last radii) (max largest (1.5 * List.last radii)) true)
            | top :: _ when history.Kind = HistoryKind.Expanding && smallest < min top largest ->
                // Just short of the top, where the time's integrand is singular and this arc has no means to remove that.
                arc u smallest (min (0.999999 * top) largest) false
            | top :: _ -> symmetric (arc u top 0.0 true)

        if rows.Length > 0 && rows |> Array.forall (Array.forall Double.IsFinite) then
            Some(Counterpart(name, rows))
        else
            None

    /// FLRW and, if the mass is a lattice of some number of equal ones, Lindquist–Wheeler.
    let beside (history: History) (dust: Flrw) (masses: int option) : Counterpart list =
        [
            curve "FLRW" dust history
            masses
            |> Option.filter (fun _ -> dust.Source > 0.0)
            |> Option.bind (fun n -> curve "Lindquist-Wheeler" (Flrw.lindquistWheeler dust n) history)
        ]
        |> List.choose id

    /// FLRW from the scale factor `first`, over a history's times.
    let fromFirstSlice (history: History) (dust: Flrw) (first: float) (hubble: float) : Counterpart =
        let steps, _ = FlrwHistory.follow dust first hubble history.End[Column.Time.Name] infinity
        let count = min steps.Length 400

        let later =
            Array.init count (fun i ->
                let time, a, rate = steps[i * (steps.Length - 1) / max 1 (count - 1)]
                [| time; a; dust.UnitVolume * a * a * a; 3.0 * dust.UnitVolume * a * a * rate |])

        let isMirrored = not (isNull history.TimeSymmetry)

        Counterpart(
            "FLRW",
            (if isMirrored then
                 Rows.bothSides Counterpart.Layout.ColumnArray (2 * count - 1) later
             else
                 later)
        )
