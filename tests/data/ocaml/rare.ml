(* Valid OCaml 4.13 that is seldom written. *)

let ( let* ) = Option.bind
let ( and* ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let puns () = let x = Some 1 and y = Some 2 in let* x and* y in Some (x + y)
let escapes () = "a\.b", "\q\u{zz}\u\xg\1a", "%\.@\d"
let effect = 1
let stack_ local_ ~exclave_ = local_ + exclave_
type words = { global_ : int; effect : int }
let keywords () = let borrow_ = { global_ = 2; effect } in stack_ effect ~exclave_:borrow_.global_
let keyword_patterns () = match (1, 2) with effect, 1 | _, effect -> { { global_ = 0; effect } with effect }
let keyword_calls () = let effect x = x and kind_ = 2 in effect kind_, stack_ 1 ~exclave_:2
let ( $ ) f x = f x
let dollar () = succ$1

module Index = struct let ( .%[] ) = List.nth let ( .%() ) l i = List.nth l i + 1 let ( .%{} ) _ i = i end
let indexing () = let l = [ 5; 6 ] in l.Index.%[1], Index.(l.%(0), l.%{7}, ( .%[] ) l 0)
let typed_handler () = match List.assoc 0 [] with (1 | exception Not_found : int) -> 0 | _ -> 1

module type Substituted = sig
  type u := int
  type 'a pair := 'a * 'a and v := u list
  module L := List
  module type T := sig val n : u end
  val f : u pair -> v L.t
  module N : T
end

type u = string
module Uses : Substituted = struct let f (a, b) = [ [ a; b ] ] module N = struct let n = 3 end end
let substitutions () = let open Uses in List.concat (f (1, N.n)), ("u" : u)

module Sg (X : sig type t end) = struct
  module type T = sig val v : X.t end
  module Inner = struct type t = X.t list module type T = sig val w : t end end
end

module A = struct type t = int end
module V : Sg(A).T = struct let v = 1 end
module W : Sg(A).Inner.T = struct let w = [ 2 ] end
module Takes (X : Sg(A).T) = struct let next = X.v + 1 end
module Taken = Takes (V)
let applied_signatures () = V.v, (V.v :: W.w : Sg(A).Inner.t) |> List.length, Taken.next

module Wide = struct let shown = 1 let extra = 2 end
module type Narrow = sig module M : sig val shown : int end end
module Widened : Narrow with module M = Wide = struct module M = Wide end
let extra = 0
let with_module () = Widened.M.(shown + extra)

let polymorphic () = match fun x -> x with g -> g 1, g true
let polymorphic_parts () = match (Some Fun.id, [], 3) with None, _, _ -> None | Some g, l, n -> Some (g n :: l, g "a" :: l)
let polymorphic_guard () = match [ Fun.id ] with g :: _ when g false -> 0, "" | [ g ] | [ _; g ] -> g 1, g "b"
let polymorphic_result () = match List.rev [] with l -> 1 :: l, true :: l | exception Exit -> [], []
let polymorphic_raises () = match List.hd [] with l -> 1 :: l, true :: l | exception Failure _ -> [ 0 ], []
let polymorphic_order () = match (failwith "1", failwith "2", []) with (), (), l -> 1 :: l, true :: l
let polymorphic_alias () = match Error [] with Ok () -> Ok 1, Ok 'a' | Error _ as r -> (r : (int, int list) result), (r : (char, bool list) result)
let polymorphic_capture () = let f y = match fun x -> (x, y) with g -> g 1, g true in f 'a', f "b"
let polymorphic_again () = match Fun.id with g -> let h = g in (match h with k -> k 1, k (), g 'c')

type never = |
type some = V of never | N of int | P of int * never
let refuted = function N n -> n | V _ -> . | P _ -> .
let absurd (x : never) = match x with _ -> .
let refutations () = refuted (N 1), (match (None : never option) with None -> 0 | _ -> .), List.map absurd []
let exhausted () = match (true, false) with true, _ -> 1 | false, _ -> 2 | _ -> .

let coercions () = let one :> int = 1 and two : int :> int = 2 in (one : int :> int) + two
let rec counted = let open List in function [] -> 0 | l -> 1 + counted (tl l)
let recursion_in_an_open () = counted [ 1; 2 ]
