namespace Regge.Universes.Evolved

open Regge.Lattices
open Regge.Numerics

/// How one part of a slice meets the others. Every part makes the same calls in the same order.
type internal IBorder =
    /// The sum of a number over all the parts.
    abstract Total: float -> float

    abstract Greatest: float -> float

    /// Gives the vertices of the border the values that their owners have.
    abstract ShareVertices: float[] -> unit

    /// After the moves of a class, takes in what the other parts' moves have done to the edges and cells here.
    abstract ShareMoves: Slice -> unit

/// The vertices that one worker moves and measures, which are those of its stars. Their other neighbours are its border:
/// it reads their values, but learns them only through an IBorder.
[<Sealed>]
type internal Part(stars: Stars, border: IBorder) =
    /// A whole slice, which has no border.
    new(stars: Stars) =
        Part(
            stars,
            { new IBorder with
                member _.Total own = own
                member _.Greatest own = own
                member _.ShareVertices _ = ()
                member _.ShareMoves _ = ()
            }
        )

    member _.Stars: Stars = stars
    member _.Border: IBorder = border

    /// Does something at each of the part's own vertices.
    member inline this.Each([<InlineIfLambda>] body: int -> unit) : unit =
        let first = this.Stars.First
        Chunks.each this.Stars.Count (fun i -> body (first + i))

    /// The sum over all the slice's vertices of a term that each part finds for its own.
    member inline this.Sum([<InlineIfLambda>] term: int -> float) : float =
        let first = this.Stars.First
        this.Border.Total(Chunks.sum this.Stars.Count (fun i -> term (first + i)))

    member inline this.Greatest([<InlineIfLambda>] term: int -> float) : float =
        let first = this.Stars.First
        this.Border.Greatest(Chunks.largest this.Stars.Count (fun i -> term (first + i)))

    member inline this.Least([<InlineIfLambda>] term: int -> float) : float = -this.Greatest(fun v -> -(term v))

    /// The first vertex at which some values are least, and that value.
    member this.Lowest(values: float[]) : int * float =
        let least = this.Least(fun v -> values[v])
        int (this.Least(fun v -> if values[v] > least then infinity else float v)), least
