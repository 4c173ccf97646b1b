// An example for each command: a table, its fields, and its rules.

export const EXAMPLES = {
  solve: {
    table: `Project,District,Benefit,Cost
Library roof,North,310,190
Cycle lane,North,420,240
Playground,South,180,95
Street lights,East,260,130
Rain garden,South,90,60
Footbridge,East,380,230
Bus shelters,South,110,70
Clinic ramp,North,85,35`,
    fields: { capacity: "600" },
    rules: [["limit", "Cost", "per", "District", "", "<=", "300"]],
  },
  "subset-sum": {
    table: `Invoice,Customer,Amount
2041,Harbour Cafe,389.90
2042,Harbour Cafe,1250.00
2043,Mill Lane Garage,2174.60
2044,Mill Lane Garage,96.45
2045,Harbour Cafe,718.20
2046,Harbour Cafe,-125.00
2047,Mill Lane Garage,941.50`,
    fields: { target: "2233.10" },
  },
  partition: {
    table: `Player,Rating,Role
Ana,214,Keeper
Ben,198,
Cleo,161,Keeper
Dev,147,
Eli,139,
Fay,132,Keeper
Gus,126,
Hana,120,
Ivo,113,
Jo,104,
Kit,98,
Lu,87,`,
    fields: { parts: "3" },
    rules: [["apart", "Role", ""]],
  },
  pack: {
    table: `Part,Length (mm),Quantity
Post,2100,6
Top rail,1780,8
Brace,1240,6
Slat,860,22
Cap,310,6`,
    fields: { capacity: "4800", kerf: "3" },
  },
  load: {
    table: `Crate,Value,Weight
Generator,9200,3400
Lathe,7400,2900
Pumps,5100,1750
Tiles,2600,2300
Cable drums,4300,1500
Boiler,6800,2600
Glass,3900,1150
Paint,1500,800`,
    fields: { capacity: "8000\n5000" },
  },
  schedule: {
    table: `Task,Days,After,Crew
Clear the site,2,,3
Foundations,4,Clear the site,3
Drains,3,Clear the site,2
Frame,5,Foundations,2
Roof,3,Frame,2
Walls,4,Frame,2
Paving,3,Drains,2
Handover,0,Roof; Walls; Paving,`,
    fields: {},
    rules: [["resource", "Crew", "4"]],
  },
};
