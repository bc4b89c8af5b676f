let sum = List.fold_left ( + ) 0
let mean marks = sum marks / List.length marks
let report marks = Printf.printf "%d marks, %d in all\n" (List.length marks) (sum marks)
