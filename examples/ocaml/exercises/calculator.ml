(* From text to tokens, to a tree, to a stack machine. *)

type token = Num of int | Sym of char
type expr = Const of int | Binop of char * expr * expr
type instr = Push of int | Apply of (int -> int -> int)

exception Syntax_error of token list

let tokenize s =
  let rec go i acc =
    if i >= String.length s then List.rev acc
    else
      match (s.[i], acc) with
      | ' ', _ -> go (i + 1) acc
      | ('0' .. '9' as c), Num n :: before -> go (i + 1) (Num (10 * n + Char.code c - 48) :: before)
      | ('0' .. '9' as c), _ -> go (i + 1) (Num (Char.code c - Char.code '0') :: acc)
      | c, _ -> go (i + 1) (Sym c :: acc)
  in
  go 0 []

let chain ops operand tokens =
  let rec more (left, tokens) =
    match tokens with
    | Sym op :: rest when String.contains ops op ->
      let right, rest = operand rest in
      more (Binop (op, left, right), rest)
    | _ -> (left, tokens)
  in
  more (operand tokens)

let rec sum tokens = chain "+-" product tokens
and product tokens = chain "*/" atom tokens
and atom = function
  | Num n :: rest -> (Const n, rest)
  | Sym '(' :: rest -> (match sum rest with e, Sym ')' :: rest -> (e, rest) | _, rest -> raise (Syntax_error rest))
  | rest -> raise (Syntax_error rest)

let parse s = match sum (tokenize s) with e, [] -> e | _, rest -> raise (Syntax_error rest)
let operators = [ ('+', ( + )); ('-', ( - )); ('*', ( * )); ('/', ( / )) ]

let rec compile = function
  | Const n -> [ Push n ]
  | Binop (op, a, b) -> compile a @ compile b @ [ Apply (List.assoc op operators) ]

let step stack instr =
  match (instr, stack) with
  | Push n, _ -> n :: stack
  | Apply f, b :: a :: rest -> f a b :: rest
  | Apply _, _ -> assert false

let calculate s = parse s |> compile |> List.fold_left step [] |> List.hd

(* Try:
   parse "1 - 2 - 30"
   compile (parse "1 + 2")
   calculate "(2 - 19) / 4 * 10 + 1"
   calculate "1 / (2 - 2)"
   calculate "1 + + 2"
*)
