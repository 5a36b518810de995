// Reads a raw array, as NumPy's tofile writes it.
#pragma once
#include <fstream>
#include <vector>

template <class T> std::vector<T> load(const char* path) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  std::vector<T> items(file.tellg() / sizeof(T));
  file.seekg(0).read(reinterpret_cast<char*>(items.data()), items.size() * sizeof(T));
  return items;
}
