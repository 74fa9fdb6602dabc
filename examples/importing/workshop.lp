\ A week's plan for a workshop.
Maximize
 profit: 45 make(chair) + 80 make(table) + 60 make(shelf)
Subject To
 wood: 5 make(chair) + 20 make(table) + 10 make(shelf) <= 400
 hours: 10 make(chair) + 15 make(table) + 12 make(shelf) <= 450
 pairs: make(chair) - make(table) >= 0
Bounds
 make(shelf) <= 20
End
