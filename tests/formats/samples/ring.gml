Creator Some drawing program
graph [
  # Labels repeat, and the parallel link is not declared.
  node [ id 1 label "K&#246;ln" Latitude 50.94 Longitude 6.96 ]
  node [ id 2 label "Bonn [West]" graphics [ x 10.5 y -3 ] In-Degree "2" ]
  node [ id 3 label "Neustadt" ]
  node [ id 4 label "Neustadt" ]
  node [ id 5 label "Würm" ]
  edge [ source 1 target 2 availability 0.999 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 4 ]
  edge [ source 4 target 1 ]
  edge [ source 4 target 1 ]
  edge [ source 3 target 5 ]
]
