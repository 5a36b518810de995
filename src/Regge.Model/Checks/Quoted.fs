/// The numbers of a cosmological box that its users quote, for a study of convergence.
module internal Regge.Checks.Quoted

open System
open Regge

let shellsAt (history: History) (z: float) : PowerShell[] =
    match history.Cosmos with
    | null -> [||]
    | cosmos -> cosmos.Power |> Seq.filter (fun shell -> shell.Redshift = z) |> Seq.toArray

/// Those of one row. `shells` is how many shells of the spectrum are to be taken.
let at (history: History) (row: Row) (shells: int) : (Column * float) list =
    match history.Cosmos with
    | null -> []
    | cosmos ->
        let z = row["z"]

        [
            for j, shell in shellsAt history z |> Seq.truncate shells |> Seq.indexed do
                let k = FormattableString.Invariant $"k = {shell.K:G3}"

                if shell.Linear > 0.0 then
                    Columns.number $"power_over_linear_{j + 1}" $"P over linear theory, {k}", shell.Power / shell.Linear

                if shell.Comoving.GetValueOrDefault() > 0.0 then
                    Columns.number $"power_over_newton_{j + 1}" $"P over Newton's, {k}",
                    shell.Power / shell.Comoving.Value
            for own in cosmos.Departures |> Seq.filter (fun own -> own.Redshift = z) do
                Columns.number "departure_volume" "volume less even dust's", own.Volume - own.EvenVolume
                Columns.number "departure_hubble" "H less even dust's", own.Hubble - own.EvenHubble

            // Buchert, gr-qc/9906015.
            Columns.number "omega_q" "Ω_Q of the slices", -row["backreaction"] / (6.0 * pown row[Columns.hubble.Name] 2)

            for table in history.Tables |> Seq.filter (fun table -> table.Name = "geometry") do
                for own in table.Rows |> Seq.filter (fun own -> own["z"] = z) do
                    Columns.number "omega_q_matter" "Ω_Q of the matter", own["backreaction_matter"]
        ]

/// The scatter of the first observer's distances at each redshift, as a part of the smooth distance.
let ofSky (history: History) : (Column * float) list =
    match history.BoxSky with
    | null -> []
    | sky ->
        [
            for j, point in Seq.indexed sky.Shells do
                Columns.number
                    $"scatter_{j + 1}"
                    (FormattableString.Invariant $"distances' scatter, z = {point.Redshift:G3}"),
                point.Scatter
        ]

/// A warning if the histories do not start from the same modes. The whole shells in which they agree end at (count + ½) 2π/L.
let differentModes (histories: History[]) (side: float) (refined: string) : Warning option =
    let spectra = histories |> Array.map (fun own -> shellsAt own own.Start["z"])
    let variance (shell: PowerShell) = shell.Linear * float shell.Modes
    let isClose (a: float) (b: float) = abs (a - b) <= 1e-9 * max a b
    let ofShell (own: PowerShell[]) (j: int) = if j < own.Length then variance own[j] else 0.0

    Seq.init spectra[2].Length id
    |> Seq.tryFind (fun j -> not (isClose (ofShell spectra[0] j) (ofShell spectra[2] j)))
    |> Option.map (fun shared ->
        Warning(
            "different-modes",
            $"Each finer {refined} admits shorter waves, so these are three different universes, and a number may not converge for that reason alone. "
            + $"Set cosmology.k_max to {(float shared + 0.45) * 2.0 * Math.PI / side:G3} to give them the same modes."
        ))
