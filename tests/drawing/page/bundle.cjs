// node bundle.cjs NODE_MODULES OUTPUT
const [modules, outfile] = process.argv.slice(2);

require(`${modules}/esbuild`).build({
  entryPoints: [`${__dirname}/main.jsx`],
  outfile,
  bundle: true,
  jsx: "automatic",
  nodePaths: [modules],
  absWorkingDir: modules,
  logLevel: "error",
  define: { "process.env.NODE_ENV": '"production"', global: "window" },
  alias: {
    "@grafana/scenes": `${modules}/@grafana/scenes/dist/esm/packages/scenes/src/index.js`,
    "react-router-dom-v5-compat": "react-router-dom",
  },
  plugins: [
    {
      // The published table imports defaults that were not published; the editor is never opened.
      name: "stubs",
      setup(build) {
        build.onResolve({ filter: /\/panelcfg\/|^monaco-editor/ }, ({ path }) => ({ path, namespace: "stub" }));
        build.onLoad({ filter: /./, namespace: "stub" }, () => ({ contents: "module.exports = { defaultOptions: {}, defaultFieldConfig: {} }" }));
      },
    },
  ],
});
