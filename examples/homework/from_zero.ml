let largest = List.fold_left max 0
