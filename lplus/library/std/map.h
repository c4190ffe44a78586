// map and set: a treap for searching, over the chain of list.h for walking in order.

template <class Key, class T> struct __TreeNode {
  T value;
  Key *key;  // within the value
  unsigned priority;
  __TreeNode *previous, *next, *low, *high;
};

template <class Key, class T, class Less, bool UNIQUE> class __Tree : public __Chain<__TreeNode<Key, T>, T> {
 public:
  typedef __TreeNode<Key, T> __Node;
  typedef Key key_type;
  __Node *__root;
  unsigned __dice;
  mutable Less __less;

  __Tree() {}
  __Tree(const __Tree &other) { *this = other; }
  __Tree &operator=(const __Tree &other) {
    if (this == &other) return *this;
    clear();
    __less = other.__less;
    insert(other.begin(), other.end());
    return *this;
  }
  void swap(__Tree &other) {
    std::swap(__ends, other.__ends);
    std::swap(__size, other.__size);
    std::swap(__root, other.__root);
  }
  void clear() { __delete_nodes(); __root = NULL; }

  iterator lower_bound(const Key &key) const { return __at(__bound(key, false)); }
  iterator upper_bound(const Key &key) const { return __at(__bound(key, true)); }
  pair<iterator, iterator> equal_range(const Key &key) const { return {lower_bound(key), upper_bound(key)}; }
  iterator find(const Key &key) const {
    __Node *node = __bound(key, false);
    return __at(node && !__less(key, *node->key) ? node : NULL);
  }
  size_t count(const Key &key) const { return std::distance(lower_bound(key), upper_bound(key)); }

  pair<iterator, bool> insert(const T &value) {
    __Node *node = new __Node{value};
    node->key = &__key_of(node->value, node->key);
    if (UNIQUE) {
      iterator found = find(*node->key);
      if (found.__node) {
        delete node;
        return {found, false};
      }
    }
    node->priority = __dice = __dice * 1664525 + 1013904223;
    iterator at = __link(node, __bound(*node->key, true));
    __plant(__root, node);
    return {at, true};
  }
  iterator insert(iterator hint, const T &value) { return insert(value).first; }
  template <class It> void insert(It first, It last) { for (; first != last; ++first) insert(*first); }

  iterator erase(iterator at) {
    *at;
    __uproot(__root, at.__node);
    return __unlink(at);
  }
  iterator erase(iterator first, iterator last) {
    while (first != last) first = erase(first);
    return last;
  }
  size_t erase(const Key &key) {
    size_t before = size();
    erase(lower_bound(key), upper_bound(key));
    return before - size();
  }

  static Key &__key_of(Key &value, Key *) { return value; }
  template <class V> static Key &__key_of(pair<Key, V> &value, Key *) { return value.first; }

  __Node *__bound(const Key &key, bool strictly) const {
    __Node *found = NULL;
    for (__Node *node = __root; node;) {
      bool after = strictly ? __less(key, *node->key) : !__less(*node->key, key);
      if (after) found = node;
      node = after ? node->low : node->high;
    }
    return found;
  }
  void __plant(__Node *&tree, __Node *node) {
    if (!tree) {
      tree = node;
      return;
    }
    __Node *top = tree;
    bool goes_low = __less(*node->key, *top->key);
    __Node *&side = goes_low ? top->low : top->high;
    __plant(side, node);
    if (side != node || node->priority <= top->priority) return;
    __Node *&inner = goes_low ? node->high : node->low;
    side = inner;
    inner = top;
    tree = node;
  }
  bool __uproot(__Node *&tree, __Node *node) {
    if (tree == node) tree = __join(node->low, node->high);
    else if (!tree) return false;
    else return (!__less(*tree->key, *node->key) && __uproot(tree->low, node)) || __uproot(tree->high, node);
    return true;
  }
  __Node *__join(__Node *low, __Node *high) {
    if (!low || !high) return low ? low : high;
    if (low->priority > high->priority) return low->high = __join(low->high, high), low;
    return high->low = __join(low, high->low), high;
  }
};

#define TREE(name)                                                                 \
  name() {}                                                                        \
  explicit name(const Less &less) { __less = less; }                               \
  name(initializer_list<value_type> values) { insert(values.begin(), values.end()); } \
  template <class It> name(It first, It last) { insert(first, last); }

template <class Key, class V, class Less = less<Key>> struct map : __Tree<Key, pair<Key, V>, Less, true> {
  typedef V mapped_type;
  TREE(map)

  V &operator[](const Key &key) {
    iterator found = find(key);
    return (found.__node ? found : emplace(key, V()).first)->second;
  }
  V &at(const Key &key) const {
    iterator found = find(key);
    if (!found.__node) __fail("this key is not in the map");
    return found->second;
  }
  pair<iterator, bool> emplace(const Key &key, const V &value) { return insert(pair<Key, V>(key, value)); }
};

template <class Key, class V, class Less = less<Key>> struct multimap : __Tree<Key, pair<Key, V>, Less, false> {
  TREE(multimap)
  iterator emplace(const Key &key, const V &value) { return insert(pair<Key, V>(key, value)).first; }
};

template <class Key, class Less = less<Key>> struct set : __Tree<Key, Key, Less, true> {
  TREE(set)
  pair<iterator, bool> emplace(const Key &key) { return insert(key); }
};

template <class Key, class Less = less<Key>> struct multiset : __Tree<Key, Key, Less, false> {
  TREE(multiset)
};
#undef TREE

template <class Key, class V> using unordered_map = map<Key, V>;
template <class Key> using unordered_set = set<Key>;
