/**
 * The service's data as the viewer reads it. /openapi.json has the whole schema.
 *
 * @typedef {number[]} Point [x, y] or [x, y, z].
 * @typedef {{vertices: Point[], faces: number[][]}} Mesh
 * @typedef {"pin" | "roller" | "symmetry"} SupportType
 * @typedef {{point?: Point, curve?: Point[], type?: SupportType, max_thrust?: number}} Support
 * @typedef {{pressure?: number | number[], region?: Point[], point?: Point, curve?: Point[]}} Load
 * @typedef {{at_least?: number | null, at_most?: number | null, point?: Point, curve?: Point[], region?: Point[], surface?: Mesh, within?: number}} HeightLimit
 * @typedef {{name: string, loads?: Load[], live?: number, worst_half?: number, lateral?: number[]}} Case
 * @typedef {{size?: number, friction?: number, centring_spacing?: number}} BlockOptions
 * @typedef {{mass: number | null, carbon: number | null}} Weighed
 * @typedef {{code: string, message: string, field?: string | null, points?: Point[]}} Refusal
 *
 * @typedef {object} Problem
 * @property {string} [units]
 * @property {Point[]} [boundary]
 * @property {Point[][]} [holes]
 * @property {Support[]} supports
 * @property {Load[]} [loads]
 * @property {false} [other_loads] The viewer's own: all but the uniform pressure is switched off.
 * @property {Layout} [layout]
 * @property {number} [version]
 * @property {number} [corner_angle]
 * @property {number} [stress]
 * @property {number} [rise]
 * @property {HeightLimit[]} [heights]
 * @property {{stress?: number, curves?: Point[][]}} [ties]
 * @property {Case[]} [cases]
 * @property {{unit_weight?: number, thickness?: number}} [self_weight]
 * @property {{thickness?: number | "auto", unit_weight?: number, factor?: number, min_thickness?: number, blocks?: BlockOptions}} [shell]
 * @property {{material?: string | {name?: string}, cell?: number, pattern?: string}} [gridshell]
 * @property {Partial<Problem>} [aside] The viewer's own: what the other way of building had.
 * @property {{density?: number, carbon_factor?: number}} [material]
 * @property {{thickness?: number}} [solid]
 *
 * @typedef {object} Layout
 * @property {Mesh} [mesh]
 * @property {Point[]} [nodes]
 * @property {number[][]} [members]
 * @property {string} [grid]
 * @property {number} [divisions]
 * @property {number} [spacing]
 * @property {number} [simplify]
 * @property {boolean} [planar]
 *
 * @typedef {{name: string, problem: Problem}} Design
 * @typedef {{name: string, hidden: boolean, curves: Point[][], points: Point[]}} DrawnLayer
 * @typedef {{units: string | null, layers: DrawnLayer[], warnings: string[]}} Drawn
 * @typedef {{summary: string[], layers?: {name: string, taken_as: string[]}[]}} Reading
 *
 * @typedef {object} Progress
 * @property {number} round
 * @property {number} active_members
 * @property {number} volume
 * @property {number | null} gap
 *
 * @typedef {object} Price
 * @property {"heights" | "rise" | "smooth" | "simplify" | "planar"} control
 * @property {number} extra_material
 * @property {number} members_before
 * @property {number} members_after
 * @property {number | null} rise_before
 * @property {number | null} shell_volume_before
 * @property {number | null} shell_volume_after
 * @property {number | null} tie_volume_before
 * @property {number | null} tie_volume_after
 * @property {number | null} thrust_before
 * @property {number | null} thrust_after
 *
 * @typedef {Weighed & {members: number[][], forces: number[], areas: number[], volume: number}} Ties
 *
 * @typedef {object} Footing
 * @property {SupportType} type
 * @property {number[]} nodes
 * @property {Point} point
 * @property {number[]} reaction
 * @property {number} thrust
 * @property {number} vertical
 * @property {number | null} length
 * @property {number | null} thrust_per_metre
 * @property {number | null} vertical_per_metre
 *
 * @typedef {Pick<Result, "nodes" | "members" | "forces" | "loads" | "reactions" | "ties">} Balanced
 * @typedef {"stands" | "too_thin" | "not_verified"} Verdict
 * @typedef {{name: string, verdict: Verdict | null, required_thickness: number | null, note: string | null, half: string | null}} Need
 * @typedef {Balanced & Need & {offsets: number[], touches: number[], loaded: number[] | null}} Check
 *
 * @typedef {object} WorstFooting A case of null is the problem's own loads.
 * @property {number} thrust
 * @property {string | null} thrust_case
 * @property {number} vertical
 * @property {string | null} vertical_case
 * @property {number} least_vertical
 * @property {string | null} least_vertical_case
 * @property {number | null} thrust_per_metre
 * @property {number | null} vertical_per_metre
 *
 * @typedef {{stress: number | null, bearings: {support: number, width: number}[], lines: Point[][]}} Membrane
 *
 * @typedef {object} Judged The blocks under a case, or with no name under the problem's loads.
 * @property {string | null} name
 * @property {"stands" | "falls" | "not_verified"} verdict
 * @property {number[]} moving
 *
 * @typedef {object} Blocks
 * @property {Judged["verdict"]} verdict
 * @property {number[]} moving
 * @property {number} friction
 * @property {number | null} friction_needed
 * @property {Judged[]} checks
 * @property {string[]} names
 * @property {number[]} courses
 * @property {boolean[]} fixed
 * @property {number[]} masses
 * @property {number[][]} stocks
 * @property {Mesh[]} meshes
 *
 * @typedef {{shape: "tube", diameter: number, wall: number} | {shape: "rectangle", width: number, depth: number, up: Point}} Section
 *
 * @typedef {object} Gridshell
 * @property {string} pattern
 * @property {Record<string, number | null>} masses
 * @property {number} mass
 * @property {number} mass_per_area
 * @property {number | null} carbon
 * @property {number} utilisation
 * @property {number} buckling_factor
 * @property {number} deflection
 * @property {number} allowed_deflection
 * @property {{name: string, density: number}} material
 * @property {Point[]} nodes
 * @property {number[][]} members
 * @property {number[][]} faces
 * @property {Section[]} sections
 * @property {number[]} utilisations
 * @property {number[]} ties
 * @property {{length: number, members: number[], mass: number}[]} cutting_list
 * @property {{case: string | null}[]} combinations
 * @property {string} buckled_under
 * @property {number[][][]} buckled_shape
 *
 * @typedef {object} Result
 * @property {string} units
 * @property {"optimal" | "feasible"} status
 * @property {number} load_path
 * @property {number | null} gap
 * @property {number} volume
 * @property {number} rise
 * @property {number | null} mass
 * @property {number | null} carbon
 * @property {Point[]} nodes
 * @property {number[][]} members
 * @property {number[]} forces
 * @property {number[] | null} thrusts
 * @property {number[]} areas
 * @property {number[][]} loads
 * @property {number[][]} reactions
 * @property {{node: number, type: SupportType, thrust: number, vertical: number}[]} supports
 * @property {Mesh | null} mesh
 * @property {{vertices: Point[], edges: number[][]} | null} force_diagram
 * @property {(Mesh & Weighed & {thickness: number, volume: number}) | null} solid
 * @property {boolean | null} locally_optimal
 * @property {(Weighed & Membrane & {thickness: number, area: number, volume: number}) | null} shell Or the webs of ribs.
 * @property {Blocks | null} [blocks]
 * @property {Gridshell | null} [gridshell]
 * @property {Ties | null} ties
 * @property {number[][]} ribs
 * @property {Footing[]} footings
 * @property {{ties: Ties | null, footings: WorstFooting[], missing_cases: string[]} | null} envelope
 * @property {Check[]} checks
 * @property {HeightLimit[]} heights
 * @property {Price[]} prices
 * @property {string[]} warnings
 * @property {{seconds: number, potential_members: number}} stats
 *
 * @typedef {Pick<Result, "nodes" | "members" | "forces">} Network
 * @typedef {Record<"load_path" | "volume" | "volume_per_area" | "extra_material" | "rise", number | null>} Figures
 * @typedef {{units: string, rows: (Network & Figures & {method: string, note: string | null})[]}} Comparison
 *
 * @typedef {object} Convergence
 * @property {{divisions: number, nodes: number, load_path: number, gap: number | null, seconds: number}[]} rows
 * @property {number | null} limit
 * @property {number | null} coefficient
 * @property {number | null} exponent
 * @property {string | null} note
 */
export {};
