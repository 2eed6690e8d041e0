graph [
  directed 0
  node [ id 1 label "Zürich" Latitude 47.4 Longitude 8.5 ]
  node [ id 2 label "A &amp; B" graphics [ x 1 y 2 ] ]
  node [ id 3 ]
  edge [ source 1 target 2 weight 1.5e3 id "e1" group "duct" ]
  edge [ source 2 target 3 weight 2.5 ]
]
