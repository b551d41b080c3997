cmake_minimum_required(VERSION 3.18)
project(solve C)

find_package(scip-pci 0.2 REQUIRED)

add_executable(solve solve.c)
target_link_libraries(solve scip-pci::shared)

add_executable(solve-static solve.c)
target_link_libraries(solve-static scip-pci::static)
