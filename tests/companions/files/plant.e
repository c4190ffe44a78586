executable: honda81 -e plant.e disks.spec
communication type: files
turtle position: P: %f %.2f %g
following module: yes
