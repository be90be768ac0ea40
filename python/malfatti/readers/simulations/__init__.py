"""The files of particle simulations: LAMMPS data, LAMMPS dumps and extended XYZ."""
