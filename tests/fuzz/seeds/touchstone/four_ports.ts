[Version] 2.1
# GHz S RI
[Number of Ports] 4
[Number of Frequencies] 1
[Matrix Format] Upper
[Begin Information]
[End Information]
[Network Data]
1.4135 0 0 0 0 0 0 0.01 0
0 0 0 0 0.01 0
0 0 0.9 0
0 0
[End]
