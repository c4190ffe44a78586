// Sorting, heaps and binary search.

// The element at `hole` is replaced by `value`, which then rises to its place.
template <class It, class T, class Less> void __rise(It heap, long hole, long top, T &value, Less &less) {
  for (; hole > top && less(heap[(hole - 1) / 2], value); hole = (hole - 1) / 2) heap[hole] = heap[(hole - 1) / 2];
  heap[hole] = value;
}

// Floyd's way: the hole sinks to the bottom along the larger children, and the value rises from there.
template <class It, class T, class Less> void __sink(It heap, long top, long size, T value, Less &less) {
  long hole = top;
  for (long child; (child = 2 * hole + 1) < size; hole = child) {
    if (child + 1 < size && !less(heap[child + 1], heap[child])) child++;
    heap[hole] = heap[child];
  }
  __rise(heap, hole, top, value, less);
}

template <class It, class Less> void push_heap(It first, It last, Less less) {
  auto value = *(last - 1);
  __rise(first, last - first - 1, 0, value, less);
}
template <class It, class Less> void pop_heap(It first, It last, Less less) {
  if (last - first < 2) return;
  auto value = *(last - 1);
  *(last - 1) = *first;
  __sink(first, 0, last - first - 1, value, less);
}
template <class It, class Less> void make_heap(It first, It last, Less less) {
  for (long top = (last - first) / 2 - 1; top >= 0; top--) __sink(first, top, last - first, first[top], less);
}
template <class It, class Less> void sort_heap(It first, It last, Less less) {
  for (; last - first > 1; --last) std::pop_heap(first, last, less);
}

template <class It, class Less> void partial_sort(It first, It middle, It last, Less less) {
  std::make_heap(first, middle, less);
  for (It at = middle; at != last && first != middle; ++at) {
    if (!less(*at, *first)) continue;
    auto value = *at;
    *at = *first;
    __sink(first, 0, middle - first, value, less);
  }
  std::sort_heap(first, middle, less);
}

template <class It, class Less> void __insertion_sort(It a, long low, long high, Less &less) {
  for (long i = low + 1; i < high; i++) {
    auto value = a[i];
    long hole = i;
    for (; hole > low && less(value, a[hole - 1]); hole--) a[hole] = a[hole - 1];
    a[hole] = value;
  }
}

// Hoare's partition, about the median of the second, middle and last elements. Returns the start of the upper part.
template <class It, class Less> long __partition(It a, long low, long high, Less &less) {
  long x = low + 1, y = low + (high - low) / 2, z = high - 1;
  long median = less(a[x], a[y]) ? (less(a[y], a[z]) ? y : less(a[x], a[z]) ? z : x)
                                 : (less(a[x], a[z]) ? x : less(a[y], a[z]) ? z : y);
  swap(a[low], a[median]);
  for (long up = low + 1, down = high - 1;; up++, down--) {
    while (up < high && less(a[up], a[low])) up++;
    while (down > low && less(a[low], a[down])) down--;
    if (up >= down) return up;
    swap(a[up], a[down]);
  }
}

// Musser's introsort: runs of up to 16 are left for the insertion sort.
template <class It, class Less> void __introsort(It a, long low, long high, int splits, Less &less) {
  while (high - low > 16) {
    if (splits-- == 0) return std::partial_sort(a + low, a + high, a + high, less);
    long cut = __partition(a, low, high, less);
    __introsort(a, cut, high, splits, less);
    high = cut;
  }
}

template <class It, class Less> void sort(It first, It last, Less less) {
  long size = last - first;
  if (size < 2) return;
  __introsort(first, 0, size, 2 * (int)logb(size), less);
  __insertion_sort(first, 0, size, less);
}

template <class It, class Less> void nth_element(It first, It nth, It last, Less less) {
  long low = 0, high = last - first, wanted = nth - first;
  while (high - low > 3 && wanted < high) {
    long cut = __partition(first, low, high, less);
    (cut <= wanted ? low : high) = cut;
  }
  if (wanted < high) __insertion_sort(first, low, high, less);
}

template <class It, class T, class Less> It lower_bound(It first, It last, const T &value, Less less) {
  for (long size = std::distance(first, last); size > 0;) {
    It middle = std::next(first, size / 2);
    if (less(*middle, value)) first = ++middle, size -= size / 2 + 1;
    else size /= 2;
  }
  return first;
}
template <class It, class T, class Less> It upper_bound(It first, It last, const T &value, Less less) {
  for (long size = std::distance(first, last); size > 0;) {
    It middle = std::next(first, size / 2);
    if (less(value, *middle)) size /= 2;
    else first = ++middle, size -= size / 2 + 1;
  }
  return first;
}
template <class It, class T, class Less> bool binary_search(It first, It last, const T &value, Less less) {
  first = std::lower_bound(first, last, value, less);
  return first != last && !less(value, *first);
}

// Merges by rotation, which needs no second array.
template <class It, class Less> void inplace_merge(It first, It middle, It last, Less less) {
  if (first == middle || middle == last || !less(*middle, *(middle - 1))) return;
  if (last - first == 2) return std::iter_swap(first, middle);
  It left = first + (middle - first) / 2, right = middle + (last - middle) / 2;
  if (middle - first > last - middle) right = std::lower_bound(middle, last, *left, less);
  else left = std::upper_bound(first, middle, *right, less);
  middle = std::rotate(left, middle, right);
  std::inplace_merge(first, left, middle, less);
  std::inplace_merge(middle, right, last, less);
}

template <class It, class Less> void stable_sort(It first, It last, Less less) {
  if (last - first <= 16) return __insertion_sort(first, 0, last - first, less);
  It middle = first + (last - first) / 2;
  std::stable_sort(first, middle, less);
  std::stable_sort(middle, last, less);
  std::inplace_merge(first, middle, last, less);
}

template <class It, class Less> bool is_sorted(It first, It last, Less less) {
  for (It before = first; first != last && ++first != last; before = first)
    if (less(*first, *before)) return false;
  return true;
}

#define BY_LESS(name) template <class It> auto name(It first, It last) { return std::name(first, last, __Less()); }
BY_LESS(sort) BY_LESS(stable_sort) BY_LESS(is_sorted)
BY_LESS(push_heap) BY_LESS(pop_heap) BY_LESS(make_heap) BY_LESS(sort_heap)
#undef BY_LESS
#define BY_LESS(name) template <class It> void name(It first, It at, It last) { std::name(first, at, last, __Less()); }
BY_LESS(partial_sort) BY_LESS(nth_element) BY_LESS(inplace_merge)
#undef BY_LESS
#define BY_LESS(name) \
  template <class It, class T> auto name(It first, It last, const T &value) { return std::name(first, last, value, __Less()); }
BY_LESS(lower_bound) BY_LESS(upper_bound) BY_LESS(binary_search)
#undef BY_LESS
